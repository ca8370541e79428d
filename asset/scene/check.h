#pragma once

#include "asset/scene/scene.h"

namespace smoothmap {

// Whether the nodes form a forest within the limits, everything that is named exists, and arrays
// have the sizes that scene.h promises. All other code counts on that.
Status CheckScene(const Scene& scene);

// "it has COUNT WHAT, the limit is LIMIT", if it is past that.
Status CheckAtMost(size_t count, size_t limit, std::string_view what);

}  // namespace smoothmap
