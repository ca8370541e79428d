#pragma once

#include <string_view>

#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

// A point a line: x, y and z, and perhaps a normal, a colour, or both in either order.
StatusOr<Scene> ParseXyz(std::string_view bytes, const StopCheck& stop = {});

}  // namespace smoothmap
