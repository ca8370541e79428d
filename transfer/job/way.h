// Whether a transfer is matched by limbs or by the surface alone, and that match.
#pragma once

#include "smoothmap/v1/transfer.pb.h"
#include "transfer/job/edit.h"
#include "transfer/job/host.h"

namespace smoothmap {

// Without a stand-in; empty unless the source is rigged.
StatusOr<RigGuide> GuideFor(const Asset& source, const Both<Mesh>& meshes, const StopCheck& stop);

// Adds the stand-in to `guide` if the match was made from one. A request that says how to start
// is passed on as it is.
StatusOr<FoundMatch> MatchByTheBestWay(const Asset& source, const Both<Mesh>& meshes,
                                       const v1::RefineMapRequest& request, TransferHost& host,
                                       RigGuide& guide);

// Sets the way that was taken, and adds the doubts to the match's warnings.
void AddVerdict(const RigGuide& guide, const Transferred& result, v1::TransferSummary& summary);

}  // namespace smoothmap
