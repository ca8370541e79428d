#pragma once

#include "smoothmap/v1/transfer.pb.h"
#include "transfer/carry.h"

namespace smoothmap {

// Counts what a file that holds `stored` shows of an asset, before any copies for seams.
void SetCounts(const Asset& asset, const Carry& stored, v1::TransferSummary& summary);

}  // namespace smoothmap
