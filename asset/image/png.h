#pragma once

#include <string>

#include "asset/image/pixels.h"
#include "core/base/stop.h"

namespace smoothmap {

// With alpha only if some texel needs it. Unlike stb's writer, this can be stopped between rows; it
// then gives no bytes.
std::string FormatPng(const Pixels& pixels, const StopCheck& stop = {});

}  // namespace smoothmap
