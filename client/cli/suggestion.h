#pragma once

#include <span>
#include <string>
#include <string_view>

namespace smoothmap::cli {

// The known word that `typed` is the start of, or a slip or two away from; empty if there is none.
std::string Suggestion(std::string_view typed, std::span<const std::string> known);

}  // namespace smoothmap::cli
