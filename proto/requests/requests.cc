#include "proto/requests/requests.h"

#include <algorithm>

namespace smoothmap {

v1::VertexPairs ToProto(const std::vector<VertexPair>& pairs) {
  v1::VertexPairs result;
  for (const auto& [source, target] : pairs) {
    result.add_source(source);
    result.add_target(target);
  }
  return result;
}

std::vector<VertexPair> ToPairs(const v1::VertexPairs& pairs) {
  std::vector<VertexPair> result(std::min(pairs.source_size(), pairs.target_size()));
  for (size_t i = 0; i < result.size(); ++i) result[i] = {pairs.source(i), pairs.target(i)};
  return result;
}

void SetLandmarks(const Landmarks& landmarks, v1::RefineMapRequest& request) {
  *request.mutable_landmarks() = ToProto(landmarks.pairs);
  const std::vector<std::string>& names = landmarks.names;
  request.clear_landmark_names();
  if (std::ranges::any_of(names, [](const std::string& name) { return !name.empty(); }))
    request.mutable_landmark_names()->Add(names.begin(), names.end());
  for (size_t side = 0; side < 2 && request.has_fit(); ++side) {
    v1::Fit& fit = *request.mutable_fit();
    auto& places = side == kSource ? *fit.mutable_source_places() : *fit.mutable_target_places();
    places.Clear();
    for (const Vec3& place : landmarks.places[side]) places.Add(place.begin(), place.end());
  }
}

Landmarks LandmarksOf(const v1::RefineMapRequest& request) {
  Landmarks landmarks{ToPairs(request.landmarks()),
                      {request.landmark_names().begin(), request.landmark_names().end()}};
  landmarks.names.resize(landmarks.pairs.size());
  for (const size_t side : {kSource, kTarget}) {
    const auto& places =
        side == kSource ? request.fit().source_places() : request.fit().target_places();
    if (places.size() != 3 * std::ssize(landmarks.pairs)) continue;
    for (int i = 0; i < places.size(); i += 3) landmarks.places[side].emplace_back(&places[i]);
  }
  return landmarks;
}

bool MayLeaveUnmatched(const v1::Fit& fit) {
  return fit.partial() != v1::PARTIAL_UNSPECIFIED ||
         fit.source_mask_size() + fit.target_mask_size() > 0;
}

PointMap ToPointMap(const v1::Map& map) {
  PointMap result{{map.vertices().begin(), map.vertices().end()}, {}};
  for (int i = 0; i < std::min(map.faces_size(), map.weights_size() / 3); ++i) {
    result.points.push_back(
        {map.faces(i), {map.weights(3 * i), map.weights(3 * i + 1), map.weights(3 * i + 2)}});
  }
  return result;
}

StatusOr<Both<std::optional<PointMap>>> FromProto(const v1::MapPair& maps, std::string_view field) {
  if (!maps.has_forward() && !maps.has_reverse())
    return InvalidArgument("{} has 0 maps, must have forward, reverse or both", field);
  Both<std::optional<PointMap>> result;
  for (const size_t side : {kSource, kTarget}) {
    if (!(side == kSource ? maps.has_forward() : maps.has_reverse())) continue;
    const v1::Map& map = side == kSource ? maps.forward() : maps.reverse();
    if (map.weights_size() != 3 * int64_t{map.faces_size()}) {
      return InvalidArgument("{}.{}.weights has {} values, must have 3 for each of the {} faces",
                             field, side == kSource ? "forward" : "reverse", map.weights_size(),
                             map.faces_size());
    }
    result[side] = ToPointMap(map);
  }
  return result;
}

StatusOr<HullUse> FromProto(v1::HullUse use, std::string_view field) {
  if (v1::HullUse_IsValid(use)) return static_cast<HullUse>(std::max(use - 1, 0));
  return InvalidArgument("{} is {}, must be from 0 to {}", field, int{use}, int{v1::HullUse_MAX});
}

}  // namespace smoothmap
