#pragma once

#include <span>

#include "asset/scene/skin_weights.h"
#include "transfer/body/joint.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// Long hair has the head's weights, but the shoulders that it hangs over must not get them. For
// each of the target's vertices, this gives the point of the source to take weights from: where it
// lands, or if that is on such a cover, the nearest point beneath. A part of the target that nearly
// all lands on covers, as its own hair does, stays on them. The source must have a hull and several
// parts.
StatusOr<std::vector<FacePoint>> PointsUnderOverhangs(const Correspondence& link,
                                                      std::span<const Joint> joints,
                                                      std::span<const SkinWeights> skin);

}  // namespace smoothmap
