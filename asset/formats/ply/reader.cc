#include <algorithm>
#include <cmath>
#include <span>

#include "asset/formats/plain/plain_mesh.h"
#include "asset/formats/ply/header.h"
#include "asset/formats/ply/ply.h"
#include "asset/text/binary.h"
#include "asset/text/encoding.h"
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

double Bounded(double value, double low, double high) {
  return std::isnan(value) ? 0 : std::clamp(value, low, high);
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

void NoteUnreadProperties(const PlyElement& element, const std::vector<uint32_t>& read,
                          Notes& notes) {
  std::vector<std::string> names;
  for (uint32_t i = 0; i < element.properties.size(); ++i) {
    if (std::ranges::count(read, i) == 0) names.push_back(element.properties[i].name);
  }
  if (!names.empty())
    notes.Add("its {} properties {} are not read", Printable(element.name), Listed(names));
}

// The constant term of a Gaussian splat's spherical harmonics.
Colour ColourOfASplat(const PlyRows& rows, const std::array<uint32_t, 3>& terms) {
  constexpr double kFirstHarmonic = 0.28209479177387814;  // 1 / (2 √π)
  Colour colour = {1, 1, 1, 1};
  for (size_t c = 0; c < 3; ++c)
    colour[c] = Bounded(0.5 + kFirstHarmonic * rows[terms[c]][0], 0, 1);
  return colour;
}

Status ReadPlyVertices(PlyRows& rows, const PlyElement& element, bool is_cloud, PlainMesh& mesh,
                       Notes& notes) {
  const std::array axes = {FindProperty(element, {"x"}), FindProperty(element, {"y"}),
                           FindProperty(element, {"z"})};
  const std::array channels = {FindProperty(element, {"red", "r", "diffuse_red"}),
                               FindProperty(element, {"green", "g", "diffuse_green"}),
                               FindProperty(element, {"blue", "b", "diffuse_blue"}),
                               FindProperty(element, {"alpha", "a"})};
  const uint32_t u = FindProperty(element, {"s", "u", "texture_u"});
  const uint32_t v = FindProperty(element, {"t", "v", "texture_v"});
  const std::array normal = {FindProperty(element, {"nx"}), FindProperty(element, {"ny"}),
                             FindProperty(element, {"nz"})};
  std::array splat = {FindProperty(element, {"f_dc_0"}), FindProperty(element, {"f_dc_1"}),
                      FindProperty(element, {"f_dc_2"})};
  if (channels[0] != kNone || std::ranges::count(splat, kNone) > 0) splat.fill(kNone);
  const bool has_normals = std::ranges::count(normal, kNone) == 0;
  if (std::ranges::count(axes, kNone) > 0)
    return InvalidArgument("the header gives vertices no x, y and z");
  NoteUnreadProperties(
      element,
      {axes[0], axes[1], axes[2], channels[0], channels[1], channels[2], channels[3], u, v,
       normal[0], normal[1], normal[2], splat[0], splat[1], splat[2]},
      notes);
  for (int64_t row = 0; row < element.count; ++row) {
    SM_RETURN_IF_ERROR(rows.Read(element, row));
    for (const uint32_t axis : axes) {
      const double value = mesh.positions.emplace_back(rows[axis][0]);
      if (std::abs(value) <= kMaxCoordinate || (is_cloud && !std::isfinite(value))) continue;
      return rows.Error(fmt::format("{} is {}, must be finite and within ±{}",
                                    element.properties[axis].name, value, kMaxCoordinate));
    }
    if (channels[0] != kNone) mesh.colours.push_back(ColourOf(rows, element, channels));
    if (splat[0] != kNone) mesh.colours.push_back(ColourOfASplat(rows, splat));
    if (u != kNone && v != kNone) mesh.AddUv(rows[u][0], rows[v][0]);
    for (size_t c = 0; c < 3 && has_normals; ++c) mesh.normals.values.push_back(rows[normal[c]][0]);
  }
  return mesh.FillHoles(notes);
}

// What faces carry of a texture, kept apart since the vertices may come after them.
struct PlyFaceTextures {
  std::vector<double> corner_uvs;
  std::vector<double> numbers;
};

Status ReadPlyFaces(PlyRows& rows, const PlyElement& element, int64_t vertex_count, PlainMesh& mesh,
                    PlyFaceTextures& textures, Notes& notes) {
  const uint32_t indices = FindProperty(element, {"vertex_indices", "vertex_index"}, true);
  const uint32_t uvs = FindProperty(element, {"texcoord"}, true);
  const uint32_t number = FindProperty(element, {"texnumber"});
  if (indices == kNone)
    return InvalidArgument("the header gives faces no list named vertex_indices");
  NoteUnreadProperties(element, {indices, uvs, number}, notes);
  for (int64_t row = 0; row < element.count; ++row) {
    SM_RETURN_IF_ERROR(rows.Read(element, row));
    for (const double vertex : rows[indices]) {
      if (!(vertex >= 0 && vertex < static_cast<double>(vertex_count)) ||
          vertex != std::floor(vertex)) {
        return rows.Error(fmt::format(
            "it has index {}, must be from 0 to below the vertex count {}", vertex, vertex_count));
      }
      mesh.polygons.items.push_back(static_cast<uint32_t>(vertex));
    }
    if (const Status status = mesh.EndPolygon(); !status.ok()) return rows.Error(MessageOf(status));
    if (number != kNone) textures.numbers.push_back(rows[number][0]);
    if (uvs == kNone) continue;
    textures.corner_uvs.insert(textures.corner_uvs.end(), rows[uvs].begin(), rows[uvs].end());
    textures.corner_uvs.resize(2 * mesh.polygons.items.size(), 0);
  }
  return OkStatus();
}

void AddPlyTextures(const PlyHeader& header, PlyFaceTextures textures, PlainMesh& mesh,
                    Notes& notes) {
  if (!textures.corner_uvs.empty()) {
    mesh.uvs = {2, {}, Iota(mesh.polygons.items.size())};
    for (size_t i = 0; i < textures.corner_uvs.size(); i += 2)
      mesh.AddUv(textures.corner_uvs[i], textures.corner_uvs[i + 1]);
  }
  const size_t count = header.texture_files.size();
  if (count == 0) return;
  for (uint32_t t = 0; t < count; ++t) {
    mesh.appearance.images.emplace_back().path = header.texture_files[t];
    Material& material = mesh.appearance.materials.emplace_back();
    material.maps.push_back({"map_Kd", t});
    material.hides_colours = true;
  }
  textures.numbers.resize(mesh.polygons.size(), 0);
  for (const double number : textures.numbers) {
    mesh.polygon_materials.push_back(IndexOrNone(number, count));
    if (number >= static_cast<double>(count))
      notes.Add("faces whose texnumber is past its {} TextureFile lines have no texture", count);
  }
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

StatusOr<Scene> ParsePly(std::string_view bytes, const StopCheck& stop) {
  std::string storage;
  const std::string_view file = DecodeText(bytes, storage);
  LineReader line(file, stop);
  SM_ASSIGN_OR_RETURN(const PlyHeader header, ParsePlyHeader(line));
  SM_ASSIGN_OR_RETURN(const int64_t vertex_count, CheckedVertexCount(header));
  PlyRows rows(file, line, header.format);
  PlainMesh mesh;
  PlyFaceTextures textures;
  Notes notes;
  const bool is_cloud = std::ranges::none_of(header.elements, [](const PlyElement& element) {
    return element.name == "face" && element.count > 0;
  });
  for (const PlyElement& element : header.elements) {
    if (element.count == 0) continue;
    if (element.name == "vertex") {
      SM_RETURN_IF_ERROR(ReadPlyVertices(rows, element, is_cloud, mesh, notes));
    } else if (element.name == "face") {
      SM_RETURN_IF_ERROR(ReadPlyFaces(rows, element, vertex_count, mesh, textures, notes));
    } else if (!element.properties.empty()) {
      for (int64_t row = 0; row < element.count; ++row) SM_RETURN_IF_ERROR(rows.Read(element, row));
    }
  }
  SM_RETURN_IF_ERROR(rows.CheckEnd());
  AddPlyTextures(header, std::move(textures), mesh, notes);
  Scene scene = std::move(mesh).Finish();
  scene.notes = std::move(notes);
  return scene;
}

}  // namespace smoothmap
