#pragma once

#include <string_view>

#include "asset/scene/scene.h"

namespace smoothmap {

StatusOr<Scene> ParseOff(std::string_view bytes);

}  // namespace smoothmap
