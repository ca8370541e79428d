#include <algorithm>
#include <charconv>
#include <map>

#include "asset/formats/obj/obj.h"
#include "asset/formats/plain/plain_mesh.h"
#include "asset/text/encoding.h"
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
  ObjParser(std::string_view text, const StopCheck& stop) : text_(text), line_(text, stop) {}

  StatusOr<Scene> Parse(ObjFaces faces) {
    while (line_.Next()) SM_RETURN_IF_ERROR(ParseLine());
    if (greatest_vertex_.index > static_cast<int64_t>(mesh_.vertex_count())) {
      return InvalidArgument("line {}: face {} names vertex {}, but the vertex count is {}",
                             greatest_vertex_.line, greatest_vertex_.face, greatest_vertex_.index,
                             mesh_.vertex_count());
    }
    const auto fits_a_cloud = [&](const Attribute& rows) {
      return rows.rows() == 0 || rows.rows() == mesh_.vertex_count();
    };
    if (mesh_.polygons.size() == 0 && faces == ObjFaces::kUnlessCloud &&
        !(fits_a_cloud(mesh_.uvs) && fits_a_cloud(mesh_.normals))) {
      return InvalidArgument(
          "it has no faces, and not one UV or normal a vertex as a point cloud would; is it cut "
          "short?");
    }
    if (mesh_.colours.empty()) ReadPolypaint();
    CompleteCorners(mesh_.uvs);
    CompleteCorners(mesh_.normals);
    const auto object = std::ranges::find(mesh_.groupings, 'o', &Grouping::keyword);
    const std::string name = object == mesh_.groupings.end() ? "" : object->name;
    Scene scene = std::move(mesh_).Finish();
    if (!name.empty()) scene.nodes[0].name = scene.meshes[0].name = name;
    scene.notes = std::move(notes_);
    return scene;
  }

 private:
  // ZBrush writes comments with eight hex digits a vertex: a mask, red, green and blue.
  void ReadPolypaint() {
    constexpr std::string_view kMark = "#MRGB ";
    std::vector<Colour> colours;
    for (size_t at = text_.find(kMark); at != std::string_view::npos; at = text_.find(kMark, at)) {
      const bool starts_a_line = at == 0 || text_[at - 1] == '\n' || text_[at - 1] == '\r';
      for (at += kMark.size(); starts_a_line && at + 8 <= text_.size(); at += 8) {
        uint32_t value = 0;
        if (std::from_chars(&text_[at], &text_[at] + 8, value, 16).ptr != &text_[at] + 8) break;
        colours.push_back({(value >> 16U & 255U) / 255.0, (value >> 8U & 255U) / 255.0,
                           (value & 255U) / 255.0, 1});
      }
    }
    if (colours.size() == mesh_.vertex_count()) {
      mesh_.colours = std::move(colours);
    } else if (!colours.empty()) {
      notes_.Add("its polypaint has {} colours for {} vertices, and is not read", colours.size(),
                 mesh_.vertex_count());
    }
  }

  // Exporters leave dangling references behind; the geometry is still good.
  void CompleteCorners(Attribute& attribute) const {
    if (mesh_.polygons.size() == 0 && attribute.rows() == mesh_.vertex_count()) return;
    for (uint32_t& row : attribute.corner_rows) row = row < attribute.rows() ? row : kNone;
    if (attribute.corner_rows.empty()) attribute.values.clear();
    if (!attribute.values.empty()) attribute.corner_rows.resize(mesh_.polygons.items.size(), kNone);
  }

  Status ParseLine() {
    const std::string_view keyword = line_[0];
    if (IsWord(keyword, "v")) return ParseVertex();
    if (IsWord(keyword, "f")) return ParseFace();
    if (IsWord(keyword, "vt")) return ParseUv();
    for (size_t axis = 0; axis < 3 && IsWord(keyword, "vn"); ++axis)
      mesh_.normals.values.push_back(line_.Number(1 + axis).value_or(NAN));
    if (IsWord(keyword, "usemtl")) UseMaterial(std::string(line_.Name(1)));
    if (IsWord(keyword, "mtllib")) mesh_.appearance.material_files.emplace_back(line_.FileName(1));
    if (keyword == "o" || keyword == "g" || keyword == "s") {
      mesh_.groupings.push_back({static_cast<uint32_t>(mesh_.polygons.size()), keyword[0],
                                 std::string(line_.FileName(1))});
    }
    if (keyword == "l" || keyword == "p") notes_.Add("its lines and points are not read");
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
    SM_RETURN_IF_ERROR(mesh_.AddVertex(line_, 1));
    if (line_.size() < 7) return OkStatus();
    return mesh_.AddColour(line_, 4, std::min<size_t>(line_.size() - 4, 4));
  }

  Status ParseUv() {
    SM_ASSIGN_OR_RETURN(const double u, line_.Number(1));
    SM_ASSIGN_OR_RETURN(const double v, line_.size() > 2 ? line_.Number(2) : 0.0);
    mesh_.AddUv(u, v);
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
                        ParseIndex(corner.substr(0, slash), mesh_.vertex_count()));
    if (vertex < 1) {
      return line_.Error(
          "{} names no vertex: OBJ counts from 1, or back from -1, and has {} so far",
          Quoted(corner), mesh_.vertex_count());
    }
    if (vertex > greatest_vertex_.index) {
      greatest_vertex_ = {vertex, line_.number(), mesh_.polygons.size()};
    }
    for (Attribute* const attribute : {&mesh_.uvs, &mesh_.normals}) {
      corner.remove_prefix(std::min(corner.find('/'), corner.size() - 1) + 1);
      const std::string_view text = corner.substr(0, corner.find('/'));
      if (corner.empty()) break;
      if (text.empty()) continue;
      const StatusOr<int64_t> row = ParseIndex(text, attribute->rows());
      if (attribute == &mesh_.uvs) SM_RETURN_IF_ERROR(row.status());
      attribute->corner_rows.resize(mesh_.polygons.items.size(), kNone);
      attribute->corner_rows.push_back(row.ok() && *row >= 1 && *row < kNone ? *row - 1 : kNone);
    }
    mesh_.polygons.items.push_back(vertex - 1);
    return OkStatus();
  }

  Status ParseFace() {
    for (size_t field = 1; field < line_.size(); ++field)
      SM_RETURN_IF_ERROR(ParseCorner(line_[field]));
    if (const Status status = mesh_.EndPolygon(); !status.ok())
      return line_.Error("{}", MessageOf(status));
    if (material_ != kNone) {
      mesh_.polygon_materials.resize(mesh_.polygons.size(), kNone);
      mesh_.polygon_materials.back() = material_;
    }
    return OkStatus();
  }

  void UseMaterial(const std::string& name) {
    const auto [entry, is_new] = material_numbers_.emplace(name, material_numbers_.size());
    if (is_new) mesh_.appearance.materials.emplace_back().name = name;
    material_ = entry->second;
  }

  std::string_view text_;
  LineReader line_;
  PlainMesh mesh_;
  Notes notes_;
  GreatestUse greatest_vertex_;
  std::map<std::string, uint32_t> material_numbers_;
  uint32_t material_ = kNone;
};

}  // namespace

StatusOr<Scene> ParseObj(std::string_view bytes, ObjFaces faces, const StopCheck& stop) {
  std::string storage;
  return ObjParser(DecodeText(bytes, storage), stop).Parse(faces);
}

}  // namespace smoothmap
