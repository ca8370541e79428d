#pragma once

#include <string>
#include <utility>
#include <vector>

#include "transfer/carry.h"

namespace smoothmap {

// Under the names that the CLI's JSON and TransferSummary have.
using Counts = std::vector<std::pair<std::string, size_t>>;

// What a file that holds `stored` shows of an asset, before any copies for seams.
Counts CountsOf(const Asset& asset, const Carry& stored);

}  // namespace smoothmap
