// What building a hull takes at the most, whatever the mesh.
#pragma once

#include <cstddef>

namespace smoothmap {

// The voxels grow to stay within these two.
inline constexpr size_t kMostVoxels = size_t{1} << 25;
inline constexpr size_t kMostQuads = 100'000;

// A cloud with more points is thinned.
inline constexpr size_t kMostTiles = 100'000;

}  // namespace smoothmap
