// The checks that the targets share, and the targets of each file.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string_view>

namespace smoothmap::test {

inline void Require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

inline bool AllBelow(std::span<const uint32_t> indices, size_t bound) {
  return std::ranges::all_of(indices, [&](uint32_t i) { return i < bound; });
}

bool FuzzMeshFile(const char* name, std::string_view bytes);
bool FuzzDraco(std::string_view bytes);
bool FuzzMeshopt(std::string_view bytes);
bool FuzzImage(std::string_view bytes);
bool FuzzMtl(std::string_view bytes);
bool FuzzTransfer(std::string_view bytes);

bool FuzzIndexFiles(std::string_view bytes);
bool FuzzPoints(std::string_view bytes);
bool FuzzPairList(std::string_view bytes);

}  // namespace smoothmap::test
