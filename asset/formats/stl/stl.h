#pragma once

#include <string_view>

#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

// Corners at the same place are one vertex, and vertices are numbered by first use.
StatusOr<Scene> ParseStl(std::string_view bytes, const StopCheck& stop = {});

}  // namespace smoothmap
