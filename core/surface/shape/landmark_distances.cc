#include "core/surface/shape/landmark_distances.h"

#include <algorithm>
#include <limits>

#include "core/base/parallel.h"
#include "core/surface/mesh/geodesics.h"

namespace smoothmap {
namespace {

std::vector<uint32_t> BestSpread(const Side& side) {
  constexpr size_t kMostFields = 32;
  const auto position = [&](size_t l) { return side.surface().positions[side.landmarks[l]]; };
  std::vector<double> gaps(side.landmarks.size(), std::numeric_limits<double>::infinity());
  std::vector<uint32_t> chosen;
  while (chosen.size() < std::min(gaps.size(), kMostFields)) {
    const uint32_t next = std::ranges::max_element(gaps) - gaps.begin();
    chosen.push_back(next);
    for (size_t l = 0; l < gaps.size(); ++l)
      gaps[l] = std::min(gaps[l], (position(l) - position(next)).norm());
    gaps[next] = -1;
  }
  return chosen;
}

}  // namespace

LandmarkDistances::Field LandmarkDistances::Field::From(const Surface& surface, uint32_t vertex) {
  std::vector<double> distance = DistancesFrom(surface, {&vertex, 1}).distance;
  const double mean =
      std::inner_product(distance.begin(), distance.end(), surface.mass.begin(), 0.0);
  return {std::move(distance), mean};
}

StatusOr<LandmarkDistances> LandmarkDistances::Of(const Both<Side>& sides,
                                                  const Both<std::span<const Field>>& known) {
  LandmarkDistances result{.chosen = BestSpread(sides[kSource]), .fields = {}};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    const Surface& surface = sides[side].surface();
    for (const uint32_t l : result.chosen) {
      SM_RETURN_IF_ERROR(CheckStop(sides[side].shape.stop()));
      const uint32_t vertex = sides[side].landmarks[l];
      const auto found = std::ranges::find_if(
          known[side], [&](const Field& field) { return field.distance[vertex] == 0; });
      result.fields[side].push_back(found != known[side].end() ? *found
                                                               : Field::From(surface, vertex));
    }
    return OkStatus();
  }));
  return result;
}

}  // namespace smoothmap
