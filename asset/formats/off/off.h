#pragma once

#include <string_view>

#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

StatusOr<Scene> ParseOff(std::string_view bytes, const StopCheck& stop = {});

}  // namespace smoothmap
