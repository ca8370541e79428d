#include <algorithm>
#include <cmath>
#include <span>

#include "client/asset/binary.h"
#include "client/formats/parsers.h"
#include "client/formats/ply_header.h"
#include "client/text/encoding.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// Reads the body a row at a time, whichever its format.
class PlyRows {
 public:
  PlyRows(std::string_view file, LineReader& line, PlyHeader::Format format)
      : file_(file), line_(line), format_(format), position_(file.size() - line.unread().size()) {}

  Status Read(const PlyElement& element, int64_t row) {
    element_ = &element;
    row_ = row;
    values_.clear();
    starts_.assign(1, 0);
    field_ = 0;
    if (format_ == PlyHeader::kText && !line_.Next()) return EndsEarly();
    for (const PlyProperty& property : element.properties) {
      double count = 1;
      if (property.count_type.has_value()) SM_RETURN_IF_ERROR(Take(*property.count_type, count));
      if (!(count >= 0 && count <= 1e9) || count != std::floor(count))
        return Error(fmt::format("a list has {} entries", count));
      for (auto left = static_cast<int64_t>(count); left > 0; --left) {
        SM_RETURN_IF_ERROR(Take(property.type, values_.emplace_back()));
      }
      starts_.push_back(values_.size());
    }
    if (format_ != PlyHeader::kText || field_ == line_.size()) return OkStatus();
    SM_RETURN_IF_ERROR(line_.Number(0).status());  // names a decimal comma, if that is the cause
    return Error(
        fmt::format("there are {} values, but the header describes {}", line_.size(), field_));
  }

  std::span<const double> operator[](size_t property) const {
    return std::span(values_).subspan(starts_[property], starts_[property + 1] - starts_[property]);
  }

  Status Error(const std::string& cause) const {
    return InvalidArgument("{}: {} {}: {}", Place(), Printable(element_->name), row_, cause);
  }

  Status CheckEnd() {
    if (format_ != PlyHeader::kText || !line_.Next()) return OkStatus();
    return line_.Error("more rows follow than the header counts");
  }

 private:
  std::string Place() const {
    return format_ == PlyHeader::kText ? fmt::format("line {}", line_.number())
                                       : fmt::format("byte {}", position_);
  }

  Status EndsEarly() const {
    return InvalidArgument("{}: the file ends early, in {} {} of {}", Place(),
                           Printable(element_->name), row_, element_->count);
  }

  template <typename Signed, typename Unsigned>
  double Integer(PlyType type, const char* bytes, std::endian order) const {
    return type.kind == PlyType::kSigned ? static_cast<double>(LoadValue<Signed>(bytes, order))
                                         : static_cast<double>(LoadValue<Unsigned>(bytes, order));
  }

  Status Take(PlyType type, double& value) {
    if (format_ == PlyHeader::kText) {
      // A NaN is refused only where it is used: scanners leave them in normals.
      const std::optional<double> number =
          field_ < line_.size() ? ParseNumber(line_[field_]) : std::nullopt;
      if (!number.has_value()) return line_.Number(field_).status();
      value = *number;
      ++field_;
      return OkStatus();
    }
    if (file_.size() - position_ < type.bytes) return EndsEarly();
    const char* const bytes = file_.data() + position_;
    const std::endian order =
        format_ == PlyHeader::kBigEndian ? std::endian::big : std::endian::little;
    position_ += type.bytes;
    if (type.kind == PlyType::kReal) {
      value = type.bytes == 4 ? LoadValue<float>(bytes, order) : LoadValue<double>(bytes, order);
    } else if (type.bytes <= 2) {
      value = type.bytes == 1 ? Integer<int8_t, uint8_t>(type, bytes, order)
                              : Integer<int16_t, uint16_t>(type, bytes, order);
    } else {
      value = type.bytes == 4 ? Integer<int32_t, uint32_t>(type, bytes, order)
                              : Integer<int64_t, uint64_t>(type, bytes, order);
    }
    return OkStatus();
  }

  std::string_view file_;
  LineReader& line_;
  PlyHeader::Format format_;
  size_t position_;
  size_t field_ = 0;
  const PlyElement* element_ = nullptr;
  int64_t row_ = 0;
  std::vector<double> values_;
  std::vector<size_t> starts_;
};

// The place of the first list, or single value, with one of these names; or kNone.
uint32_t FindProperty(const PlyElement& element, std::initializer_list<std::string_view> names,
                      bool list = false) {
  for (uint32_t i = 0; i < element.properties.size(); ++i) {
    const PlyProperty& property = element.properties[i];
    if (property.count_type.has_value() == list && std::ranges::count(names, property.name) > 0)
      return i;
  }
  return kNone;
}

float Bounded(double value, double low, double high) {
  return static_cast<float>(std::isnan(value) ? 0 : std::clamp(value, low, high));
}

Colour ColourOf(const PlyRows& rows, const PlyElement& element,
                const std::array<uint32_t, 4>& channels) {
  Colour colour = {1, 1, 1, 1};
  for (size_t c = 0; c < 4; ++c) {
    if (channels[c] == kNone) continue;
    const PlyType type = element.properties[channels[c]].type;
    const double full = type.kind == PlyType::kReal ? 1 : type.bytes == 2 ? 65535 : 255;
    colour[c] = Bounded(rows[channels[c]][0] / full, 0, type.kind == PlyType::kReal ? 255 : 1);
  }
  return colour;
}

Status ReadPlyVertices(PlyRows& rows, const PlyElement& element, Asset& asset) {
  const std::array axes = {FindProperty(element, {"x"}), FindProperty(element, {"y"}),
                           FindProperty(element, {"z"})};
  const std::array channels = {FindProperty(element, {"red", "r", "diffuse_red"}),
                               FindProperty(element, {"green", "g", "diffuse_green"}),
                               FindProperty(element, {"blue", "b", "diffuse_blue"}),
                               FindProperty(element, {"alpha", "a"})};
  const uint32_t u = FindProperty(element, {"s", "u", "texture_u"});
  const uint32_t v = FindProperty(element, {"t", "v", "texture_v"});
  if (std::ranges::count(axes, kNone) > 0)
    return InvalidArgument("the header gives vertices no x, y and z");
  for (int64_t row = 0; row < element.count; ++row) {
    SM_RETURN_IF_ERROR(rows.Read(element, row));
    for (const uint32_t axis : axes) {
      const double value = asset.positions.emplace_back(rows[axis][0]);
      if (std::abs(value) <= kMaxCoordinate) continue;
      return rows.Error(fmt::format("{} is {}, must be finite and within ±{}",
                                    element.properties[axis].name, value, kMaxCoordinate));
    }
    if (channels[0] != kNone) asset.colours.push_back(ColourOf(rows, element, channels));
    if (u != kNone && v != kNone) {
      asset.uvs.push_back({Bounded(rows[u][0], -1e9, 1e9), Bounded(rows[v][0], -1e9, 1e9)});
    }
  }
  return OkStatus();
}

// `corner_uvs` gets one UV for each corner, if the faces carry them.
Status ReadPlyFaces(PlyRows& rows, const PlyElement& element, int64_t vertex_count, Asset& asset,
                    std::vector<Uv>& corner_uvs) {
  const uint32_t indices = FindProperty(element, {"vertex_indices", "vertex_index"}, true);
  const uint32_t uvs = FindProperty(element, {"texcoord"}, true);
  if (indices == kNone)
    return InvalidArgument("the header gives faces no list named vertex_indices");
  for (int64_t row = 0; row < element.count; ++row) {
    SM_RETURN_IF_ERROR(rows.Read(element, row));
    for (const double vertex : rows[indices]) {
      if (!(vertex >= 0 && vertex < static_cast<double>(vertex_count)) ||
          vertex != std::floor(vertex)) {
        return rows.Error(fmt::format(
            "it has index {}, must be from 0 to below the vertex count {}", vertex, vertex_count));
      }
      asset.polygons.items.push_back(static_cast<uint32_t>(vertex));
    }
    if (const Status status = asset.EndPolygon(); !status.ok())
      return rows.Error(MessageOf(status));
    if (uvs == kNone) continue;
    for (size_t i = 0; i + 1 < rows[uvs].size(); i += 2) {
      corner_uvs.push_back(
          {Bounded(rows[uvs][i], -1e9, 1e9), Bounded(rows[uvs][i + 1], -1e9, 1e9)});
    }
    corner_uvs.resize(asset.polygons.items.size(), Uv{0, 0});
  }
  return OkStatus();
}

StatusOr<int64_t> CheckedVertexCount(const PlyHeader& header) {
  std::optional<int64_t> vertices;
  std::optional<int64_t> faces;
  for (const PlyElement& element : header.elements) {
    if (element.name == "tristrips")
      return InvalidArgument("triangle strips are not read; export plain faces");
    if (element.name != "vertex" && element.name != "face") continue;
    if (std::exchange(element.name == "face" ? faces : vertices, element.count).has_value()) {
      return InvalidArgument("the header has two elements named {}", element.name);
    }
  }
  SM_RETURN_IF_ERROR(CheckCounts(vertices.value_or(0), faces.value_or(0)));
  return vertices.value_or(0);
}

}  // namespace

StatusOr<Asset> ParsePly(std::string_view bytes) {
  std::string storage;
  const std::string_view file = DecodeText(bytes, storage);
  LineReader line(file);
  SM_ASSIGN_OR_RETURN(const PlyHeader header, ParsePlyHeader(line));
  SM_ASSIGN_OR_RETURN(const int64_t vertex_count, CheckedVertexCount(header));
  PlyRows rows(file, line, header.format);
  Asset asset;
  std::vector<Uv> corner_uvs;
  for (const PlyElement& element : header.elements) {
    if (element.count == 0) continue;
    if (element.name == "vertex") {
      SM_RETURN_IF_ERROR(ReadPlyVertices(rows, element, asset));
    } else if (element.name == "face") {
      SM_RETURN_IF_ERROR(ReadPlyFaces(rows, element, vertex_count, asset, corner_uvs));
    } else if (!element.properties.empty()) {
      for (int64_t row = 0; row < element.count; ++row) SM_RETURN_IF_ERROR(rows.Read(element, row));
    }
  }
  SM_RETURN_IF_ERROR(rows.CheckEnd());
  if (!corner_uvs.empty()) {
    asset.corner_uvs = Iota(corner_uvs.size());
    asset.uvs = std::move(corner_uvs);
  } else if (!asset.uvs.empty()) {
    asset.corner_uvs = asset.polygons.items;
  }
  if (!header.texture_file.empty()) {
    asset.appearance.images.push_back({header.texture_file, ""});
    asset.appearance.materials.emplace_back().colour_image = 0;
    asset.polygon_materials.assign(asset.polygons.size(), 0);
  }
  NormaliseColours(asset);
  return asset;
}

}  // namespace smoothmap
