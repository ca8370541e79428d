#include "core/surface/mesh/triangulate.h"

#include <algorithm>

#include "core/numeric/dense/geometry.h"

namespace smoothmap {
namespace {

// A polygon as seen along its mean normal.
class Outline {
 public:
  Outline(std::span<const double> positions, std::span<const uint32_t> vertices) {
    const Vec3 first(&positions[3 * size_t{vertices[0]}]);
    for (const uint32_t vertex : vertices)
      corners_.emplace_back(Vec3(&positions[3 * size_t{vertex}]) - first);
    for (size_t c = 2; c < corners_.size(); ++c) normal_ += corners_[c - 1].cross(corners_[c]);
    normal_.stableNormalize();
  }

  // Positive for a left turn.
  double Turn(uint32_t a, uint32_t b, uint32_t c) const {
    return (corners_[b] - corners_[a]).cross(corners_[c] - corners_[a]).dot(normal_);
  }

  bool FanIsValid() const {
    for (uint32_t c = 2; c < corners_.size(); ++c) {
      if (!(Turn(0, c - 1, c) > 0)) return normal_.isZero();
    }
    return true;
  }

  // Whether the triangle turns left and holds no other of the `remaining` corners.
  bool IsEar(const Face& ear, std::span<const uint32_t> remaining) const {
    const auto [a, b, c] = ear;
    if (!(Turn(a, b, c) > 0)) return false;
    return std::ranges::none_of(remaining, [&, a = a, b = b, c = c](uint32_t other) {
      const Vec3& point = corners_[other];
      if (point == corners_[a] || point == corners_[b] || point == corners_[c]) return false;
      return Turn(a, b, other) >= 0 && Turn(b, c, other) >= 0 && Turn(c, a, other) >= 0;
    });
  }

 private:
  std::vector<Vec3> corners_;
  Vec3 normal_ = Vec3::Zero();
};

// Clips ears while there are any, and leaves the rest, of an outline that crosses itself, to a fan.
void ClipEars(const Outline& outline, std::vector<uint32_t>& remaining, uint32_t first,
              std::vector<uint32_t>& triangles) {
  size_t tip = 1;
  for (size_t misses = 0; remaining.size() > 3 && misses < remaining.size(); ++tip) {
    const size_t count = remaining.size();
    tip %= count;
    const Face ear = {remaining[(tip + count - 1) % count], remaining[tip],
                      remaining[(tip + 1) % count]};
    if (!outline.IsEar(ear, remaining)) {
      ++misses;
      continue;
    }
    for (const uint32_t corner : ear) triangles.push_back(first + corner);
    remaining.erase(remaining.begin() + tip);
    misses = 0;
  }
}

}  // namespace

std::vector<uint32_t> TriangulatePolygons(std::span<const double> positions,
                                          const IndexLists& polygons) {
  if (polygons.items.size() == 3 * polygons.size()) return Iota(polygons.items.size());
  std::vector<uint32_t> triangles;
  triangles.reserve(3 * (polygons.items.size() - 2 * polygons.size()));
  for (size_t p = 0; p < polygons.size(); ++p) {
    const uint32_t first = polygons.starts[p];
    std::vector<uint32_t> remaining = Iota(polygons[p].size());
    if (remaining.size() > 3) {
      const Outline outline(positions, polygons[p]);
      if (!outline.FanIsValid()) ClipEars(outline, remaining, first, triangles);
    }
    for (size_t c = 2; c < remaining.size(); ++c) {
      triangles.insert(triangles.end(),
                       {first + remaining[0], first + remaining[c - 1], first + remaining[c]});
    }
  }
  return triangles;
}

}  // namespace smoothmap
