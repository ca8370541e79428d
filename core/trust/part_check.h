#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/repair/report.h"
#include "core/trust/warning.h"

namespace smoothmap {

// What of a mesh was not matched, or should not have been. `name` is as in "the source".
std::vector<Warning> CheckParts(const MeshReport& report, const std::optional<Doubts>& doubts,
                                std::string_view name);

}  // namespace smoothmap
