// Reasons to distrust a rig.
#pragma once

#include <string>
#include <vector>

#include "transfer/rig/rig_fit.h"
#include "transfer/rig/rigged_mesh.h"

namespace smoothmap {

struct RigDoubt {
  std::string message;                         // it names the limb, and what would settle it
  std::vector<uint32_t> source_vertices = {};  // where a landmark would help
};

// Those that the search for limbs gives, before there is a rig.
std::vector<RigDoubt> DoubtsAbout(const RigGuide& guide, const Mesh& source);

// Those, and what the rig itself shows.
StatusOr<std::vector<RigDoubt>> DoubtsAbout(const RigFit& fit, const Asset& source,
                                            const RiggedMesh& rigged, const StopCheck& stop);

}  // namespace smoothmap
