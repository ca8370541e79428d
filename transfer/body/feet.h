#pragma once

#include <optional>

#include "transfer/body/body.h"

namespace smoothmap {

// Two or four, if it plainly stands on so many with y or z up, and x = 0 between them.
std::optional<size_t> CountLegs(const Body& body);

}  // namespace smoothmap
