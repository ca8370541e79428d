#include "core/numeric/search/triangle_index.h"

#include <algorithm>
#include <bit>
#include <limits>

namespace smoothmap {
namespace {

constexpr size_t kLeafFaces = 4;

}  // namespace

struct TriangleIndex::Entry {
  Eigen::Vector3f centre;
  uint32_t face;
};

struct TriangleIndex::Search {
  Vec3 query;
  FacePoint point = {};
  double squared_distance = std::numeric_limits<double>::infinity();
  const absl::FunctionRef<bool(uint32_t)>* wanted = nullptr;
};

TriangleIndex::TriangleIndex(std::vector<Vec3> positions, std::vector<Face> faces)
    : positions_(std::move(positions)),
      faces_(std::move(faces)),
      boxes_(2 * std::bit_ceil((faces_.size() + kLeafFaces - 1) / kLeafFaces)) {
  std::vector<Entry> entries(faces_.size());
  for (uint32_t f = 0; f < faces_.size(); ++f) {
    const auto& [a, b, c] = faces_[f];
    entries[f] = {(positions_[a] + positions_[b] + positions_[c]).cast<float>(), f};
  }
  Build(1, entries);
  order_.reserve(entries.size());
  for (const Entry& entry : entries) order_.push_back(entry.face);
}

void TriangleIndex::Build(size_t node, std::span<Entry> entries) {
  if (entries.size() <= kLeafFaces) {
    for (const Entry& entry : entries) {
      for (const uint32_t vertex : faces_[entry.face]) boxes_[node].extend(positions_[vertex]);
    }
    return;
  }
  Eigen::AlignedBox3f spread;
  for (const Entry& entry : entries) spread.extend(entry.centre);
  Eigen::Index axis = 0;
  spread.sizes().maxCoeff(&axis);
  const size_t half = entries.size() / 2;
  std::ranges::nth_element(entries, entries.begin() + half, {},
                           [&](const Entry& entry) { return entry.centre[axis]; });
  Build(2 * node, entries.first(half));
  Build(2 * node + 1, entries.subspan(half));
  boxes_[node] = boxes_[2 * node].merged(boxes_[2 * node + 1]);
}

void TriangleIndex::Descend(size_t node, std::span<const uint32_t> faces, Search& search) const {
  if (faces.size() <= kLeafFaces) {
    for (const uint32_t f : faces) {
      if (search.wanted != nullptr && !(*search.wanted)(f)) continue;
      const TriangleProjection found = ProjectOntoTriangle(search.query, positions_, faces_[f]);
      if (!(found.squared_distance < search.squared_distance)) continue;
      search.squared_distance = found.squared_distance;
      search.point.face = f;
      Eigen::Vector3f::Map(search.point.weights.data()) = found.weights.cast<float>();
    }
    return;
  }
  const size_t half = faces.size() / 2;
  std::array<double, 2> gaps{};
  for (const size_t child : {0, 1}) {
    const Eigen::AlignedBox3d& box = boxes_[2 * node + child];
    gaps[child] =
        (box.min() - search.query).cwiseMax(search.query - box.max()).cwiseMax(0).squaredNorm();
  }
  const size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
  for (const size_t child : {nearer, 1 - nearer}) {
    if (gaps[child] < search.squared_distance)
      Descend(2 * node + child, child == 0 ? faces.first(half) : faces.subspan(half), search);
  }
}

FacePoint TriangleIndex::Closest(const Vec3& query) const {
  Search search{query};
  Descend(1, order_, search);
  return search.point;
}

std::optional<FacePoint> TriangleIndex::Closest(const Vec3& query, double reach,
                                                absl::FunctionRef<bool(uint32_t)> wanted) const {
  Search search{query, {}, reach * reach, &wanted};
  Descend(1, order_, search);
  return search.squared_distance < reach * reach ? std::optional(search.point) : std::nullopt;
}

Vec3 TriangleIndex::PositionOf(const FacePoint& point) const {
  return Blend<Vec3>(positions_, faces_[point.face], point.weights);
}

}  // namespace smoothmap
