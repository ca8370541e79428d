// Between the contract's messages and the core's types, as far as both clients and the server need
// it. Errors name the message as `field`.
#pragma once

#include <optional>
#include <vector>

#include "core/surface/hull/prepare.h"
#include "core/surface/mesh/landmarks.h"
#include "smoothmap/v1/refine.pb.h"

namespace smoothmap {

v1::VertexPairs ToProto(const std::vector<VertexPair>& pairs);
std::vector<VertexPair> ToPairs(const v1::VertexPairs& pairs);

// With their names, and with their exact places if the request has a fit.
void SetLandmarks(const Landmarks& landmarks, v1::RefineMapRequest& request);
Landmarks LandmarksOf(const v1::RefineMapRequest& request);

bool MayLeaveUnmatched(const v1::Fit& fit);

PointMap ToPointMap(const v1::Map& map);
StatusOr<Both<std::optional<PointMap>>> FromProto(const v1::MapPair& maps, std::string_view field);

StatusOr<HullUse> FromProto(v1::HullUse use, std::string_view field);

}  // namespace smoothmap
