// What a transfer does for a face before the whole meshes are matched.
#pragma once

#include <optional>

#include "transfer/job/edit.h"
#include "transfer/job/host.h"

namespace smoothmap {

// None unless what is carried moves an eye or a mouth, or a wrap has to place them.
StatusOr<std::optional<FaceGuide>> FaceGuideFor(const Asset& source, const Both<Mesh>& meshes,
                                                const TransferOptions& options,
                                                const RigGuide& guide, const StopCheck& stop);

// Gives `faces` a close-up, unless the request says how to match or its landmarks disagree. If that
// is alone, as `may_be_alone` allows for shapes that keep to the head, returns its summary.
StatusOr<std::optional<v1::RefineSummary>> MatchCloseUp(const v1::RefineMapRequest& request,
                                                        bool may_be_alone, TransferHost& host,
                                                        FaceGuide& faces);

// If one mesh is a head or a mask, fills in what the request leaves open: landmarks from both
// faces, and which mesh shows only a part. Returns whether it gave landmarks.
bool StartFromFaces(const FaceGuide& faces, const RigGuide& guide, v1::RefineMapRequest& request,
                    Notes& notes);

// Says of such landmarks that they were implied, and not given.
void OwnUpToLandmarks(const v1::RefineMapRequest& request, v1::RefineSummary& summary);

}  // namespace smoothmap
