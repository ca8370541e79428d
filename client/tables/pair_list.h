// Lists of pairs, for `batch` and `benchmark`. docs/formats.md describes them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "asset/scene/notes.h"
#include "client/io/input_files.h"

namespace smoothmap {

// Fields that the list leaves out are empty.
struct ListedPair {
  size_t line = 0;
  std::string suite;
  std::string source;
  std::string target;
  std::string landmarks;
  std::string truth;
  std::string out;
};

StatusOr<std::vector<ListedPair>> ParsePairList(std::string_view bytes, Notes& notes);

// Input paths come back relative to the list's directory, unless they are absolute.
StatusOr<std::vector<ListedPair>> ReadPairList(const std::string& path, const InputFiles& inputs,
                                               Notes& notes);

}  // namespace smoothmap
