#pragma once

#include "transfer/carry.h"
#include "transfer/face/details.h"
#include "transfer/rig/doubts.h"

namespace smoothmap {

// Lays the source's scene, whose meshes must be unshared, onto the target: its vertices, normals,
// morph targets, skeleton and animations. Takes out the kinds that are not in `carry`.
StatusOr<std::vector<RigDoubt>> Wrap(const Correspondence& link, const RigGuide& guide,
                                     std::optional<FaceGuide> faces, Asset& source,
                                     const Carry& carry);

// Its last step, for any `motion`. `turns` are those of the normals, if the source has any.
StatusOr<std::vector<RigDoubt>> MoveScene(const Correspondence& link, const RigGuide& guide,
                                          SurfaceMotion& motion,
                                          std::span<const Eigen::Matrix3d> turns, Asset& source,
                                          const Carry& carry);

}  // namespace smoothmap
