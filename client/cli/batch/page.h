#pragma once

#include <string>

#include "client/cli/json.h"

namespace smoothmap::cli {

// The report of a batch of transfers as HTML, with the pictures that it names inside. The failed
// come first, and then those with warnings.
std::string FormatBatchPage(const Json& report, const std::string& summary);

}  // namespace smoothmap::cli
