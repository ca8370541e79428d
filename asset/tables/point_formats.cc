#include <pugixml.hpp>

#include "asset/scene/json.h"
#include "asset/tables/cell_reader.h"
#include "asset/tables/picked_points.h"
#include "asset/tables/snapping.h"
#include "asset/text/line_reader.h"
#include "core/base/index_lists.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

struct PointFile {
  std::vector<PickedPoint> points;
  std::vector<Vec3> positions;  // empty if the points have their vertices
  bool in_ras = false;

  Status Add(const std::string& name, const std::string& place, const Vec3& position) {
    points.push_back({name, place, kNone});
    positions.push_back(position);
    if ((position.array().abs() <= kMaxCoordinate).all()) return OkStatus();
    return InvalidArgument("{}: it must have three finite coordinates", place);
  }
};

StatusOr<PointFile> ReadMeshLab(std::string_view text) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    return InvalidArgument("line {}: it is not valid XML: {}",
                           1 + std::ranges::count(text.substr(0, result.offset), '\n'),
                           result.description());
  }
  const pugi::xml_node root = document.child("PickedPoints");
  if (!root) return InvalidArgument("it is XML, but not MeshLab's PickedPoints");
  PointFile file;
  size_t count = 0;
  for (const pugi::xml_node point : root.children("point")) {
    const std::string place = fmt::format("point {}", ++count);
    if (point.attribute("active").value() == std::string_view("0")) continue;
    Vec3 position;
    int axis = 0;
    for (const char* name : {"x", "y", "z"}) {
      const std::string_view value = point.attribute(name).value();
      if (!ParseNumber(value).has_value())
        return InvalidArgument("{}: {} is {}, must be a number like 1234.5", place, name,
                               Quoted(value));
      position[axis++] = *ParseNumber(value);
    }
    SM_RETURN_IF_ERROR(file.Add(point.attribute("name").value(), place, position));
  }
  return file;
}

Vec3 ThreeNumbers(const Json& list) {
  return list.size() == 3 ? Vec3(NumbersOr<3>(list, {NAN, NAN, NAN}).data()) : Vec3::Constant(NAN);
}

bool Is(const Json& value, std::initializer_list<std::string_view> words) {
  const std::string text = TextOr(value);
  LineReader line(text);
  return line.Next() &&
         std::ranges::any_of(words, [&](std::string_view word) { return IsWord(line[0], word); });
}

StatusOr<PointFile> ReadSlicer(const Json& markups) {
  PointFile file;
  size_t count = 0;
  for (const Json& markup : markups) {
    const bool in_ras = Is(Member(markup, "coordinateSystem"), {"ras"});
    if (count > 0 && in_ras != file.in_ras)
      return InvalidArgument("its markups must all be LPS, or all RAS");
    file.in_ras = in_ras;
    for (const Json& point : Member(markup, "controlPoints")) {
      const std::string place = fmt::format("point {}", ++count);
      if (Is(Member(point, "positionStatus"), {"undefined", "missing", "preview"})) continue;
      SM_RETURN_IF_ERROR(
          file.Add(TextOr(Member(point, "label")), place, ThreeNumbers(Member(point, "position"))));
    }
  }
  return file;
}

// [triangle, u, v] is u A + v B + (1 - u - v) C.
StatusOr<Vec3> OnTriangle(const Json& point, const Mesh& mesh) {
  const Vec3 numbers = ThreeNumbers(point);
  const size_t triangle = IndexOrNone(numbers[0], mesh.triangle_count());
  const Vec3 weights(numbers[1], numbers[2], 1 - numbers[1] - numbers[2]);
  if (triangle == kNone || !(weights.array() >= -1e-3).all()) {
    return InvalidArgument("{} must be a triangle below {} and two weights that sum to at most 1",
                           Quoted(point.dump(-1, ' ', false, Json::error_handler_t::replace)),
                           mesh.triangle_count());
  }
  Vec3 position = Vec3::Zero();
  for (size_t c = 0; c < 3; ++c)
    position += weights[c] * Vec3(&mesh.positions[3 * size_t{mesh.triangles[3 * triangle + c]}]);
  return position;
}

// A list, or an object by names; of points on triangles, or of objects with x, y and z.
StatusOr<PointFile> ReadWrap(const Json& json, const Mesh& mesh) {
  PointFile file;
  for (const auto& [key, point] : json.items()) {
    const std::string name = json.is_object() ? key : TextOr(Member(point, "name"));
    const std::string place =
        "point " + (json.is_object() ? Quoted(key) : std::to_string(file.points.size() + 1));
    const StatusOr<Vec3> position =
        point.is_array()
            ? OnTriangle(point, mesh)
            : ThreeNumbers({Member(point, "x"), Member(point, "y"), Member(point, "z")});
    SM_RETURN_IF_ERROR(At(place, position.status()));
    SM_RETURN_IF_ERROR(file.Add(name, place, *position));
  }
  return file;
}

StatusOr<PointFile> ReadPointTable(std::string_view text, const IndexContext& context, size_t side,
                                   Notes& notes) {
  const std::vector<Layout> layouts = {{"x", "y", "z"}, {"vertex"}};
  SM_ASSIGN_OR_RETURN(const Table table, ParseTable(text, layouts, RowNames::kAllowed, notes));
  if (table.width != 1 && table.width != 3) {
    return InvalidArgument("line {}: there are {} values, must be 3 (a position) or 1 (a vertex)",
                           table.lines[0], table.width);
  }
  PointFile file;
  // Slicer's .fcsv says so in a comment.
  file.in_ras = text.find("# CoordinateSystem = RAS") != std::string_view::npos ||
                text.find("# CoordinateSystem = 0") != std::string_view::npos;
  std::vector<uint32_t> vertices(table.rows(), kNone);
  if (table.width == 1) {
    SM_ASSIGN_OR_RETURN(vertices, VertexColumn(table, 0, context, side));
  }
  for (size_t row = 0; row < table.rows(); ++row) {
    file.points.push_back({table.names.empty() ? "" : table.names[row],
                           fmt::format("line {}", table.lines[row]), vertices[row]});
    if (table.width == 3) file.positions.emplace_back(&table.values[3 * row]);
  }
  return file;
}

StatusOr<PointFile> ReadPointFile(std::string_view bytes, const IndexContext& context, size_t side,
                                  Notes& notes) {
  std::string storage;
  const std::string_view text = DecodeTable(bytes, storage, notes);
  LineReader first(text);
  const std::string_view start = first.Next() ? first[0] : "";
  if (start.starts_with('<')) return ReadMeshLab(text);
  if (!start.starts_with('{') && !start.starts_with('['))
    return ReadPointTable(text, context, side, notes);
  SM_ASSIGN_OR_RETURN(const Json json, ParseJson(text));
  return json.contains("markups") ? ReadSlicer(json["markups"])
                                  : ReadWrap(json, *context.meshes[side]);
}

// Slicer has saved meshes in LPS since 4.11, and in RAS before. The points show which, unless the
// mesh is symmetric.
void TurnRasToMesh(const VertexSnapper& snapper, std::vector<Vec3>& positions, Notes& notes) {
  const Vec3 turn(-1, -1, 1);
  double as_given = 0;
  double turned = 0;
  for (const Vec3& position : positions) {
    as_given += snapper.Distance(position);
    turned += snapper.Distance(position.cwiseProduct(turn));
  }
  const bool mesh_in_ras = 2 * as_given < turned;
  notes.Add("its points are in RAS, and the mesh is taken to be in {}",
            mesh_in_ras ? "RAS too" : "LPS");
  if (mesh_in_ras) return;
  for (Vec3& position : positions) position = position.cwiseProduct(turn);
}

}  // namespace

StatusOr<std::vector<PickedPoint>> ParsePoints(std::string_view bytes, const IndexContext& context,
                                               size_t side, Notes& notes) {
  SM_ASSIGN_OR_RETURN(PointFile file, ReadPointFile(bytes, context, side, notes));
  if (file.points.empty() || file.points.size() > kMaxLandmarks)
    return InvalidArgument("it has {} placed points, must have from 1 to {}", file.points.size(),
                           kMaxLandmarks);
  VertexSnapper snapper(*context.meshes[side], side);
  if (file.in_ras) TurnRasToMesh(snapper, file.positions, notes);
  for (size_t i = 0; i < file.points.size(); ++i) {
    PickedPoint& point = file.points[i];
    if (!point.name.empty() && point.place.find('"') == std::string::npos)
      point.place += ", " + Quoted(point.name);
    if (file.positions.empty()) continue;
    const StatusOr<uint32_t> vertex = snapper.NearestFree(file.positions[i]);
    SM_RETURN_IF_ERROR(At(point.place, vertex.status()));
    point.vertex = *vertex;
    point.position = file.positions[i];
  }
  return std::move(file.points);
}

}  // namespace smoothmap
