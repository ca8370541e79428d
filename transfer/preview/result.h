#pragma once

#include "asset/image/pixels.h"
#include "asset/scene/asset.h"
#include "core/base/stop.h"

namespace smoothmap {

// The asset's shots in its own colours, four panels a row.
StatusOr<Pixels> DrawResult(const Asset& asset, const Eigen::Matrix3d& turn, int panel_width,
                            const StopCheck& stop);

}  // namespace smoothmap
