#pragma once

#include <span>

#include "core/solve/motion/surface_motion.h"
#include "core/surface/repair/renumber.h"

namespace smoothmap {

// Leads each loose part of the target, such as an eyeball, to the source's like part: the one that
// `motion` puts in about its place, at about its size. A part without one goes to the source's
// nearest loose parts if those are nearer than its own skin, as when teeth are cut up differently.
//
// `matched` are the meshes as they were matched, and `whole` with all their components. Changes the
// `reverse` points of those vertices, and gives each small like part one similarity, its own.
void FollowLikeParts(const MeshPair& matched, const MeshPair& whole, SurfaceMotion& motion,
                     std::span<FacePoint> reverse);

}  // namespace smoothmap
