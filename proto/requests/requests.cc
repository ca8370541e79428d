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
  return landmarks;
}

bool MayLeaveUnmatched(const v1::Fit& fit) {
  return fit.partial() != v1::PARTIAL_UNSPECIFIED ||
         fit.source_mask_size() + fit.target_mask_size() > 0;
}

void AskForTransfer(bool wraps, bool previews, v1::RefineMapRequest& request) {
  request.set_precise(true);
  request.set_return_confidence(previews);
  request.clear_return_functional_maps();
  request.clear_runner_up_count();
  if (!request.has_fit()) return;
  // Where the source has no match, the map does not say where its joints go.
  v1::Fit& fit = *request.mutable_fit();
  fit.set_return_positions(wraps || fit.partial() == v1::PARTIAL_TARGET ||
                           fit.source_mask_size() + fit.target_mask_size() > 0);
}

}  // namespace smoothmap
