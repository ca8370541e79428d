#pragma once

#include <optional>

#include "transfer/rig/rig_fit.h"
#include "transfer/rig/rigged_mesh.h"

namespace smoothmap {

struct Tear {
  double share;  // of the edges' length that is stretched to over twice its own, less the source's
  uint32_t joint;  // whose skin tears most
};

// Over a few frames of the source's own clips. None without clips or faces.
StatusOr<std::optional<Tear>> TearOf(const RigFit& fit, const Asset& source,
                                     const RiggedMesh& rigged, const StopCheck& stop);

}  // namespace smoothmap
