#pragma once

#include <span>
#include <vector>

#include "core/numeric/search/box_tree.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// Takes `points` as the vertices of `surface`, in any dimension, and finds for each query the
// nearest point on the faces around its match (Ezuz and Ben-Chen 2017).
std::vector<FacePoint> ProjectOntoFaces(const FloatMatrix& queries, const BoxTree& points,
                                        const Surface& surface, std::span<const uint32_t> matches);

}  // namespace smoothmap
