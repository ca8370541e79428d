// The files that a model names, as they travel with it: under plain paths from its folder.
#pragma once

#include <array>
#include <string>

#include "core/base/status.h"

namespace smoothmap {

inline constexpr size_t kMaxCompanions = 10'000;

// Whether a path leads down from a folder and nowhere else, on any system, and can be printed.
bool IsPlainPath(const std::string& path);

inline bool IsPlainName(const std::string& name) {
  return IsPlainPath(name) && name.find('/') == std::string::npos;
}

// Where a file that a model names is sought, in this order. Exporters write their own machine's
// paths; the file then usually lies beside the model.
std::array<std::string, 2> PlacesOf(const std::string& named);

Status MissingCompanion(const std::string& named);

}  // namespace smoothmap
