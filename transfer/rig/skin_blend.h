#pragma once

#include <absl/functional/function_ref.h>
#include <span>

#include "asset/scene/skin_weights.h"
#include "core/base/stop.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

// Blends weights across the lines where they jump, so that the surface bends there and does not
// tear. Each vertex has its `weights` from the source's part `origins`; both are by the surface's
// vertices. A part's weights fade out over at most `width`, and less for a small part such as a
// finger's. Nothing passes between neighbours that are `parted`. After a stop, the weights are as
// they were.
void BlendBetweenParts(const Surface& surface, std::span<const uint32_t> origins, double width,
                       absl::FunctionRef<bool(uint32_t, uint32_t)> parted, const StopCheck& stop,
                       std::span<SkinWeights> weights);

}  // namespace smoothmap
