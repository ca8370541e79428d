#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "asset/text/line_reader.h"

namespace smoothmap {

struct PlyType {
  enum Kind { kSigned, kUnsigned, kReal } kind;
  size_t bytes;
};

struct PlyProperty {
  std::string name;  // in lower case
  PlyType type;
  std::optional<PlyType> count_type;  // set for a list
};

struct PlyElement {
  std::string name;  // in lower case
  int64_t count;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  enum Format { kText, kLittleEndian, kBigEndian } format = kText;
  std::vector<PlyElement> elements;
  std::vector<std::string> texture_files;
};

// Leaves `line` on end_header.
StatusOr<PlyHeader> ParsePlyHeader(LineReader& line);

}  // namespace smoothmap
