#include "core/judge/trust/wholeness.h"

#include <algorithm>

#include "core/base/disjoint_sets.h"
#include "core/judge/trust/flaws.h"
#include "core/solve/fit/exposure.h"
#include "core/solve/fit/landmark_survey.h"

namespace smoothmap {
namespace {

// The area of the cones that would close each rim from its middle.
double OpenArea(const Surface& surface) {
  std::vector<std::pair<uint32_t, uint32_t>> edges;
  DisjointSets rims(surface.size());
  for (uint32_t i = 0; i < surface.size(); ++i) {
    if (!IsOnBorder(surface, i)) continue;
    for (const uint32_t j : surface.neighbours[i]) {
      const auto has_it = [&](uint32_t f) { return std::ranges::count(surface.faces[f], j) > 0; };
      if (j < i || std::ranges::count_if(surface.faces_around[i], has_it) != 1) continue;
      edges.emplace_back(i, j);
      rims.Join(i, j);
    }
  }
  std::vector<Eigen::Vector4d> middles(edges.empty() ? 0 : surface.size(), Eigen::Vector4d::Zero());
  for (const auto& [i, j] : edges)
    middles[rims.Find(i)] += (surface.positions[i] + surface.positions[j]).homogeneous();
  double area = 0;
  for (const auto& [i, j] : edges) {
    const Vec3 middle = middles[rims.Find(i)].hnormalized() / 2;
    area += (surface.positions[i] - middle).cross(surface.positions[j] - middle).norm() / 2;
  }
  return area;
}

}  // namespace

std::optional<Warning> CheckWholeness(const Both<Side>& sides, const Both<Side>& measured,
                                      const LandmarkDistances& distances, const Both<bool>& is_hull,
                                      bool map_is_poor) {
  // A hull's rims are cuts between places that touch, and nothing is missing there.
  const Both<double> open = {is_hull[kSource] ? 0 : OpenArea(sides[kSource].surface()),
                             is_hull[kTarget] ? 0 : OpenArea(sides[kTarget].surface())};
  const double scale =
      distances.chosen.size() < 3 ? 1 : LandmarkSurvey::Of(measured, distances).scale;
  const Both<double> shares = {1 / (scale * scale), scale * scale};  // of the other's area
  for (const size_t side : {kSource, kTarget}) {
    const bool gapes = open[side] > open[1 - side] + (map_is_poor ? 0.01 : 0.1);
    const bool is_smaller = open[side] > 0.03 && shares[side] < 0.8;
    if (!is_smaller && (!gapes || shares[side] > 1.1)) continue;
    Warning warning{
        Warning::Kind::kLooksPartial,
        fmt::format(
            "the {0} seems to show only a part of the {1}: its openings are {2:.0f}% of "
            "its area; if so, give landmarks and say that the {0} is partial (--partial {0})",
            kSideNames[side], kSideNames[1 - side], 100 * open[side]),
        {}};
    std::vector<double> on_rim(sides[side].size());
    for (uint32_t i = 0; i < on_rim.size(); ++i)
      on_rim[i] = IsOnBorder(sides[side].surface(), i) ? 1 : 0;
    warning.vertices[side] = WorstSpots(sides[side].surface(), std::move(on_rim));
    return warning;
  }
  return std::nullopt;
}

}  // namespace smoothmap
