#include <algorithm>
#include <map>

#include "client/formats/parsers.h"
#include "client/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// The greatest index that faces have used of one list. It is checked at the end, since a face may
// come before its vertices.
struct GreatestUse {
  int64_t index = 0;  // from 1
  size_t line = 0;
  size_t face = 0;
};

class ObjParser {
 public:
  explicit ObjParser(std::string_view text) : line_(text) {}

  StatusOr<Asset> Parse() {
    while (line_.Next()) SM_RETURN_IF_ERROR(ParseLine());
    if (greatest_vertex_.index > static_cast<int64_t>(asset_.vertex_count())) {
      return InvalidArgument("line {}: face {} names vertex {}, but the vertex count is {}",
                             greatest_vertex_.line, greatest_vertex_.face, greatest_vertex_.index,
                             asset_.vertex_count());
    }
    // Exporters leave dangling UV references behind; the geometry is still good.
    for (uint32_t& uv : asset_.corner_uvs) uv = uv < asset_.uvs.size() ? uv : kNone;
    if (asset_.uvs.empty()) asset_.corner_uvs.clear();
    if (!asset_.corner_uvs.empty()) asset_.corner_uvs.resize(asset_.polygons.items.size(), kNone);
    NormaliseColours(asset_);
    return std::move(asset_);
  }

 private:
  Status ParseLine() {
    const std::string_view keyword = line_[0];
    if (IsWord(keyword, "v")) return ParseVertex();
    if (IsWord(keyword, "f")) return ParseFace();
    if (IsWord(keyword, "vt")) return ParseUv();
    if (IsWord(keyword, "usemtl")) UseMaterial(std::string(line_.From(1)));
    if (IsWord(keyword, "mtllib")) asset_.appearance.material_files.emplace_back(line_.From(1));
    if (IsWord(keyword, "surf")) {
      return line_.Error("free-form surfaces are not read; export the model as polygons");
    }
    // Skipping a damaged vertex line would shift the number of every vertex after it.
    const auto in_keyword = [](char c) {
      return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
    };
    if (std::ranges::all_of(keyword.substr(0, 2), in_keyword)) return OkStatus();
    return line_.Error("{} is no OBJ keyword", Quoted(keyword));
  }

  Status ParseVertex() {
    SM_RETURN_IF_ERROR(AddVertex(line_, 1, asset_));
    if (line_.size() < 7) return OkStatus();
    return AddColour(line_, 4, std::min<size_t>(line_.size() - 4, 4), asset_);
  }

  Status ParseUv() {
    Uv uv = {0, 0};
    for (size_t axis = 0; axis < std::clamp<size_t>(line_.size() - 1, 1, 2); ++axis) {
      SM_ASSIGN_OR_RETURN(const double value, line_.Number(1 + axis));
      uv[axis] = static_cast<float>(std::clamp(value, -1e9, 1e9));
    }
    asset_.uvs.push_back(uv);
    return OkStatus();
  }

  // From 1; negative indices count back from the last of the `count` items so far.
  StatusOr<int64_t> ParseIndex(std::string_view text, size_t count) const {
    const std::optional<int64_t> index = ParseWholeNumber(text);
    if (!index.has_value()) return line_.Error("{} is not a whole number", Quoted(text));
    return *index < 0 ? *index + static_cast<int64_t>(count) + 1 : *index;
  }

  Status ParseCorner(std::string_view corner) {
    const size_t slash = std::min(corner.find('/'), corner.size());
    SM_ASSIGN_OR_RETURN(const int64_t vertex,
                        ParseIndex(corner.substr(0, slash), asset_.vertex_count()));
    if (vertex < 1) {
      return line_.Error(
          "{} names no vertex: OBJ counts from 1, or back from -1, and has {} so far",
          Quoted(corner), asset_.vertex_count());
    }
    if (vertex > greatest_vertex_.index) {
      greatest_vertex_ = {vertex, line_.number(), asset_.polygons.size()};
    }
    corner.remove_prefix(std::min(slash + 1, corner.size()));
    if (const std::string_view text = corner.substr(0, corner.find('/')); !text.empty()) {
      SM_ASSIGN_OR_RETURN(const int64_t uv, ParseIndex(text, asset_.uvs.size()));
      asset_.corner_uvs.resize(asset_.polygons.items.size(), kNone);
      asset_.corner_uvs.push_back(uv >= 1 && uv < kNone ? uv - 1 : kNone);
    }
    asset_.polygons.items.push_back(vertex - 1);
    return OkStatus();
  }

  Status ParseFace() {
    for (size_t field = 1; field < line_.size(); ++field)
      SM_RETURN_IF_ERROR(ParseCorner(line_[field]));
    if (const Status status = asset_.EndPolygon(); !status.ok())
      return line_.Error("{}", MessageOf(status));
    if (material_ != kNone) {
      asset_.polygon_materials.resize(asset_.polygons.size(), kNone);
      asset_.polygon_materials.back() = material_;
    }
    return OkStatus();
  }

  void UseMaterial(const std::string& name) {
    const auto [entry, is_new] = material_numbers_.emplace(name, material_numbers_.size());
    if (is_new) asset_.appearance.materials.emplace_back().name = name;
    material_ = entry->second;
  }

  LineReader line_;
  Asset asset_;
  GreatestUse greatest_vertex_;
  std::map<std::string, uint32_t> material_numbers_;
  uint32_t material_ = kNone;
};

}  // namespace

StatusOr<Asset> ParseObj(std::string_view bytes) {
  std::string storage;
  return ObjParser(DecodeText(bytes, storage)).Parse();
}

}  // namespace smoothmap
