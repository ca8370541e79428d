#include "asset/formats/ply/header.h"

#include <absl/strings/ascii.h>

#include <array>

#include "core/base/text.h"

namespace smoothmap {
namespace {

StatusOr<PlyType> ParsePlyType(const LineReader& line, size_t field) {
  struct Named {
    std::string_view name;
    std::string_view sized_name;
    PlyType type;
  };
  constexpr std::array<Named, 10> kTypes = {{{"char", "int8", {PlyType::kSigned, 1}},
                                             {"uchar", "uint8", {PlyType::kUnsigned, 1}},
                                             {"short", "int16", {PlyType::kSigned, 2}},
                                             {"ushort", "uint16", {PlyType::kUnsigned, 2}},
                                             {"int", "int32", {PlyType::kSigned, 4}},
                                             {"uint", "uint32", {PlyType::kUnsigned, 4}},
                                             {"int64", "int64", {PlyType::kSigned, 8}},
                                             {"uint64", "uint64", {PlyType::kUnsigned, 8}},
                                             {"float", "float32", {PlyType::kReal, 4}},
                                             {"double", "float64", {PlyType::kReal, 8}}}};
  for (const Named& named : kTypes) {
    if (IsWord(line[field], named.name) || IsWord(line[field], named.sized_name)) return named.type;
  }
  return line.Error("{} is no PLY type", Quoted(line[field]));
}

Status ParsePlyProperty(const LineReader& line, PlyHeader& header) {
  const bool is_list = line.size() > 1 && IsWord(line[1], "list");
  const size_t name_field = is_list ? 4 : 2;
  if (header.elements.empty() || line.size() <= name_field) {
    return line.Error("a property needs an element before it, a type and a name");
  }
  PlyProperty& property = header.elements.back().properties.emplace_back();
  property.name = absl::AsciiStrToLower(std::string(line[name_field]));
  SM_ASSIGN_OR_RETURN(property.type, ParsePlyType(line, name_field - 1));
  if (is_list) {
    SM_ASSIGN_OR_RETURN(property.count_type, ParsePlyType(line, 2));
  }
  return OkStatus();
}

StatusOr<PlyHeader::Format> ParsePlyFormat(const LineReader& line) {
  const std::string_view name = line.size() > 1 ? line[1] : "";
  if (IsWord(name, "ascii")) return PlyHeader::kText;
  if (IsWord(name, "binary_little_endian")) return PlyHeader::kLittleEndian;
  if (IsWord(name, "binary_big_endian")) return PlyHeader::kBigEndian;
  return line.Error("{} is no PLY format", Quoted(name));
}

}  // namespace

StatusOr<PlyHeader> ParsePlyHeader(LineReader& line) {
  if (!line.Next() || !IsWord(line[0], "ply"))
    return InvalidArgument("line 1: a PLY file starts with \"ply\"");
  PlyHeader header;
  while (line.Next()) {
    if (IsWord(line[0], "end_header")) return header;
    if (IsWord(line[0], "format")) {
      SM_ASSIGN_OR_RETURN(header.format, ParsePlyFormat(line));
    } else if (IsWord(line[0], "element")) {
      SM_ASSIGN_OR_RETURN(const int64_t count, line.WholeNumber(2));
      if (count < 0) return line.Error("the count is {}, must be at least 0", count);
      header.elements.push_back({absl::AsciiStrToLower(std::string(line[1])), count, {}});
    } else if (IsWord(line[0], "property")) {
      SM_RETURN_IF_ERROR(ParsePlyProperty(line, header));
    } else if (line.size() > 2 && IsWord(line[1], "texturefile")) {
      header.texture_files.emplace_back(line.FileName(2));
    }
  }
  return InvalidArgument("the file ends early, in its header: there is no end_header");
}

}  // namespace smoothmap
