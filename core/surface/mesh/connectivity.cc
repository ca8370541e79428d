#include "core/surface/mesh/connectivity.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {

IndexLists FacesAroundVertices(size_t vertex_count, std::span<const Face> faces) {
  return IndexLists::Collect(vertex_count, [&](const auto& add) {
    for (uint32_t f = 0; f < faces.size(); ++f) {
      for (const uint32_t vertex : faces[f]) add(vertex, f);
    }
  });
}

IndexLists VertexNeighbours(std::span<const Face> faces, const IndexLists& faces_around) {
  IndexLists neighbours{.starts = {0}, .items = {}};
  neighbours.starts.reserve(faces_around.starts.size());
  neighbours.items.reserve(faces_around.items.size());
  std::vector<uint32_t> listed_for(faces_around.size(), kNone);
  for (uint32_t vertex = 0; vertex < faces_around.size(); ++vertex) {
    listed_for[vertex] = vertex;
    for (const uint32_t f : faces_around[vertex]) {
      for (const uint32_t other : faces[f]) {
        if (std::exchange(listed_for[other], vertex) != vertex) neighbours.items.push_back(other);
      }
    }
    std::sort(neighbours.items.begin() + neighbours.starts.back(), neighbours.items.end());
    neighbours.starts.push_back(neighbours.items.size());
  }
  return neighbours;
}

std::vector<uint32_t> EdgeRings(size_t vertex_count, std::span<const Face> faces) {
  const IndexLists by_lower_end = IndexLists::Collect(vertex_count, [&](const auto& add) {
    for (uint32_t h = 0; h < 3 * faces.size(); ++h)
      add(std::min(Tail(faces, h), Head(faces, h)), h);
  });
  std::vector<uint32_t> rings(3 * faces.size());
  ForEachBlock(vertex_count, 8192, [&](size_t begin, size_t end) {
    std::vector<std::pair<uint32_t, uint32_t>> fan;  // upper end, half-edge
    for (size_t vertex = begin; vertex < end; ++vertex) {
      fan.clear();
      for (const uint32_t h : by_lower_end[vertex]) {
        fan.emplace_back(std::max(Tail(faces, h), Head(faces, h)), h);
      }
      std::sort(fan.begin(), fan.end());
      for (size_t i = 0, first = 0; i < fan.size(); ++i) {
        const bool closes = i + 1 == fan.size() || fan[i + 1].first != fan[i].first;
        rings[fan[i].second] = fan[closes ? first : i + 1].second;
        if (closes) first = i + 1;
      }
    }
  });
  return rings;
}

}  // namespace smoothmap
