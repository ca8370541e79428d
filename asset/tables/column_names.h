#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace smoothmap {

// What a header's cell says that its column holds, however it is spelt: "Source vertex" and
// "src_idx" are "source", and "x2", "tx" and "Target X (mm)" are "tx". The roles are source,
// target, vertex, match; x, y, z, alone or after s or t; face, w0, w1, w2; name and id. Empty for
// any other cell.
std::string RoleOf(std::string_view cell);

// The mesh that the cell speaks of, even if its role is unknown.
std::optional<size_t> SideOf(std::string_view cell);

}  // namespace smoothmap
