// Whether a target lies on a source as the two stand, judged from samples of both.
#pragma once

#include <optional>
#include <string>

#include "core/base/status.h"
#include "core/surface/mesh/point_map.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

// Refuses a target that is far off, or that would lie on the source in other units or with another
// axis up. Returns a warning if it cuts through the source.
StatusOr<std::optional<std::string>> CheckSeating(const Both<Mesh>& meshes);

enum class Likelihood { kNo, kPerhaps, kClearly };

// Whether it lies on the source, and leaves some of that bare.
Likelihood LiesOnAPart(const Both<Mesh>& meshes);

// Whether each lies on all of the other, as a sculpt and its game mesh do.
bool Coincide(const Both<Mesh>& meshes);

// Whether the source goes on beneath the target. Games cut away what clothes hide.
bool HasABodyBeneath(const Both<Mesh>& meshes);

}  // namespace smoothmap
