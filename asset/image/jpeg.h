#pragma once

#include <string>

#include "asset/image/pixels.h"

namespace smoothmap {

// For pictures that people only look at. It has no alpha.
std::string FormatJpeg(const Pixels& pixels);

}  // namespace smoothmap
