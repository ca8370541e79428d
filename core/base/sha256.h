#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace smoothmap {

// The SHA-256 of the parts laid end to end, as 64 lower-case hex digits.
std::string Sha256(const std::vector<std::string_view>& parts);

}  // namespace smoothmap
