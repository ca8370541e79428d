#include "asset/tables/picked_points.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <map>

#include "core/base/text.h"
#include "core/surface/mesh/validate.h"

namespace smoothmap {
namespace {

// Whatever its case, and whether blanks or underscores part its words.
std::string KeyOf(const PickedPoint& point) {
  std::string key = absl::AsciiStrToLower(absl::StripAsciiWhitespace(point.name));
  std::ranges::replace(key, '_', ' ');
  return key;
}

using PointPairs = std::vector<Both<const PickedPoint*>>;

// In the source's order. Empty if the files have no name in common.
StatusOr<PointPairs> PairByName(const Both<std::vector<PickedPoint>>& points,
                                const Both<std::string>& paths, Notes& notes) {
  Both<std::map<std::string, std::vector<const PickedPoint*>>> named;
  for (const size_t side : {kSource, kTarget}) {
    for (const PickedPoint& point : points[side]) named[side][KeyOf(point)].push_back(&point);
    named[side].erase("");
  }
  PointPairs pairs;
  Both<std::vector<std::string>> alone;
  for (const size_t side : {kSource, kTarget}) {
    for (const PickedPoint& point : points[side]) {
      const auto partners = named[1 - side].find(KeyOf(point));
      if (partners == named[1 - side].end()) {
        alone[side].push_back(point.name);
      } else if (const PickedPoint* const first = named[side][KeyOf(point)][0]; first != &point) {
        return InvalidArgument("{}: {}: the name repeats {}; each must be used once",
                               Printable(paths[side]), point.place, first->place);
      } else if (side == kSource) {
        pairs.push_back({&point, partners->second[0]});
      }
    }
  }
  for (const size_t side : {kSource, kTarget}) {
    if (pairs.empty() || alone[side].empty()) continue;
    notes.Add("{}: the points {} are left out, as the other file has none of their names",
              Printable(paths[side]), Listed(alone[side]));
  }
  return pairs;
}

}  // namespace

StatusOr<Landmarks> PairPoints(const Both<std::vector<PickedPoint>>& points,
                               const Both<std::string>& paths, Notes& notes) {
  SM_ASSIGN_OR_RETURN(PointPairs pairs, PairByName(points, paths, notes));
  const std::string both =
      fmt::format("{} and {}", Printable(paths[kSource]), Printable(paths[kTarget]));
  const bool by_name = !pairs.empty();
  if (!by_name && points[kSource].size() != points[kTarget].size()) {
    return InvalidArgument(
        "{} have no name in common, and so must have equally many points, but have {} and {}", both,
        points[kSource].size(), points[kTarget].size());
  }
  for (size_t i = 0; !by_name && i < points[kSource].size(); ++i)
    pairs.push_back({&points[kSource][i], &points[kTarget][i]});
  if (!by_name && !(pairs[0][kSource]->name + pairs[0][kTarget]->name).empty())
    notes.Add("{} have no name in common, so their points are paired by order", both);
  Landmarks landmarks;
  for (const auto& pair : pairs) {
    const auto& [source, target] = pair;
    landmarks.Add({source->vertex, target->vertex},
                  source->name.empty() ? target->name : source->name);
    for (const size_t side : {kSource, kTarget}) {
      if (const std::optional<Vec3>& position = pair[side]->position)
        landmarks.places[side].push_back(*position);
    }
  }
  SM_RETURN_IF_ERROR(
      At(both + (by_name ? ", paired by name" : ""), ValidateLandmarkCount(pairs.size())));
  if (const std::optional<RepeatedVertex> repeat = FindRepeatedVertex(landmarks.pairs)) {
    return InvalidArgument(
        "{}: {}: it repeats {}; each landmark may be used once", Printable(paths[repeat->side]),
        pairs[repeat->again][repeat->side]->place, pairs[repeat->first][repeat->side]->place);
  }
  return landmarks;
}

}  // namespace smoothmap
