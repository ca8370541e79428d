#pragma once

#include <optional>
#include <vector>

#include "core/judge/trust/warning.h"
#include "core/surface/repair/report.h"

namespace smoothmap {

// What of a mesh was not matched, or should not have been. Without a side, it is "the mesh".
std::vector<Warning> CheckParts(const MeshReport& report, const std::optional<Doubts>& doubts,
                                std::optional<size_t> side = {});

}  // namespace smoothmap
