// What both the CLI and the server put into a RefineMapRequest, so that their transfers are alike.
#pragma once

#include <vector>

#include "core/surface/mesh/landmarks.h"
#include "smoothmap/v1/refine.pb.h"

namespace smoothmap {

v1::VertexPairs ToProto(const std::vector<VertexPair>& pairs);
std::vector<VertexPair> ToPairs(const v1::VertexPairs& pairs);

// With their names, and with their exact places if the request has a fit.
void SetLandmarks(const Landmarks& landmarks, v1::RefineMapRequest& request);
Landmarks LandmarksOf(const v1::RefineMapRequest& request);

bool MayLeaveUnmatched(const v1::Fit& fit);

// Makes a request return all that a transfer needs, and nothing else.
void AskForTransfer(bool wraps, bool previews, v1::RefineMapRequest& request);

}  // namespace smoothmap
