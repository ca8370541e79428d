// Where a map is torn or does not come back. Lengths are at unit area, where a man is about 1.3
// tall.
#pragma once

#include "core/surface/shape/direction.h"

namespace smoothmap {

// In units of the longest round trip that is still fine.
std::vector<double> RoundTrips(const Direction& direction, const VertexMap& map,
                               const VertexMap& reverse);

// At each vertex, its share of Σ (length of a tear) × (width of the gap).
std::vector<double> TornAreas(const Direction& direction, const VertexMap& map);

}  // namespace smoothmap
