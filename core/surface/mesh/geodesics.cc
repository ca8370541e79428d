#include "core/surface/mesh/geodesics.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace smoothmap {
namespace {

constexpr double kUnreached = std::numeric_limits<double>::infinity();

using HeapEntry = std::pair<double, uint32_t>;
constexpr auto kFarther = [](const HeapEntry& a, const HeapEntry& b) { return a.first > b.first; };

void Push(std::vector<HeapEntry>& heap, double key, uint32_t vertex) {
  heap.emplace_back(key, vertex);
  std::push_heap(heap.begin(), heap.end(), kFarther);
}

HeapEntry Pop(std::vector<HeapEntry>& heap) {
  std::pop_heap(heap.begin(), heap.end(), kFarther);
  const HeapEntry nearest = heap.back();
  heap.pop_back();
  return nearest;
}

}  // namespace

DistanceField DistancesFrom(const Surface& surface, std::span<const uint32_t> seeds) {
  DistanceField field{std::vector(surface.size(), kUnreached), std::vector(surface.size(), kNone)};
  std::vector<HeapEntry> heap;
  for (uint32_t i = 0; i < seeds.size(); ++i) {
    if (field.nearest[seeds[i]] != kNone) continue;
    field.distance[seeds[i]] = 0;
    field.nearest[seeds[i]] = i;
    Push(heap, 0, seeds[i]);
  }
  while (!heap.empty()) {
    const auto [distance, vertex] = Pop(heap);
    if (distance > field.distance[vertex]) continue;
    for (const uint32_t next : surface.neighbours[vertex]) {
      if (field.distance[next] <= distance) continue;
      const double through =
          distance + (surface.positions[next] - surface.positions[vertex]).norm();
      if (through >= field.distance[next]) continue;
      field.distance[next] = through;
      field.nearest[next] = field.nearest[vertex];
      Push(heap, through, next);
    }
  }
  return field;
}

PathFinder::PathFinder(const Surface& surface)
    : surface_(surface), distance_(surface.size(), kUnreached) {}

double PathFinder::Distance(uint32_t from, uint32_t to, double limit) {
  for (const uint32_t vertex : touched_) distance_[vertex] = kUnreached;
  touched_.clear();
  heap_.clear();
  const std::vector<Vec3>& positions = surface_.positions;
  const auto estimate = [&](uint32_t vertex) {
    return distance_[vertex] + (positions[vertex] - positions[to]).norm();
  };
  const auto reach = [&](uint32_t vertex, double distance) {
    if (distance_[vertex] == kUnreached) touched_.push_back(vertex);
    distance_[vertex] = distance;
    Push(heap_, estimate(vertex), vertex);
  };
  reach(from, 0);
  while (!heap_.empty()) {
    const auto [key, vertex] = Pop(heap_);
    if (vertex == to || key > limit) break;
    if (key > estimate(vertex)) continue;
    ++work_;
    for (const uint32_t next : surface_.neighbours[vertex]) {
      if (distance_[next] <= distance_[vertex]) continue;
      const double through = distance_[vertex] + (positions[next] - positions[vertex]).norm();
      if (through < distance_[next]) reach(next, through);
    }
  }
  return distance_[to];
}

double PathFinder::Distance(const FacePoint& from, uint32_t to) {
  std::array<Vec3, 3> corners;
  std::array<double, 3> distances{};
  for (size_t c = 0; c < 3; ++c) {
    const uint32_t vertex = surface_.faces[from.face][c];
    corners[c] = surface_.positions[vertex];
    if (from.weights[c] > 0) distances[c] = Distance(vertex, to);
  }
  return InterpolateDistance(from.weights, corners, distances);
}

double InterpolateDistance(const std::array<float, 3>& weights, const std::array<Vec3, 3>& corners,
                           const std::array<double, 3>& distances) {
  double squared = 0;
  for (size_t i = 0; i < 3; ++i) {
    const size_t j = (i + 1) % 3;
    squared += weights[i] *
               (distances[i] * distances[i] - weights[j] * (corners[i] - corners[j]).squaredNorm());
  }
  return std::sqrt(std::max(0.0, squared));
}

}  // namespace smoothmap
