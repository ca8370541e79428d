#pragma once

#include "smoothmap/v1/transfer.pb.h"
#include "transfer/carry.h"
#include "transfer/retarget/retarget.h"

namespace smoothmap {

// Counts what a file that holds `stored` shows of an asset, before any copies for seams.
void SetCounts(const Asset& asset, const Carry& stored, v1::TransferSummary& summary);

// As many as fit in one reply.
void SetBones(const BonePairs& bones, v1::TransferSummary& summary);

}  // namespace smoothmap
