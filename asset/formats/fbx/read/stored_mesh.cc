#include "asset/formats/fbx/read/stored_mesh.h"

#include "asset/scene/limits.h"
#include "asset/text/encoding.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

size_t CountOf(const Record& record) {
  return record.array() == nullptr ? 0 : record.array()->count;
}

// The last corner of a polygon is written with its bits flipped.
Status ReadPolygons(const Object& object, Budget& budget, Geometry& geometry) {
  const Record& corners = object["PolygonVertexIndex"];
  SM_RETURN_IF_ERROR(CheckCounts(CountOf(object["Vertices"]) / 3, CountOf(corners) / 3));
  SM_ASSIGN_OR_RETURN(geometry.positions, NumbersOf<double>(object["Vertices"], budget));
  if (geometry.positions.size() % 3 != 0)
    return InvalidArgument("Vertices: it has {} numbers, must have a multiple of 3",
                           geometry.positions.size());
  SM_ASSIGN_OR_RETURN(const std::vector<int64_t> indices, NumbersOf<int64_t>(corners, budget));
  SM_RETURN_IF_ERROR(budget.Pay(8 * indices.size()));
  IndexLists& polygons = geometry.polygons;
  polygons.items.reserve(indices.size());
  for (const int64_t index : indices) {
    const auto point = static_cast<uint64_t>(index < 0 ? ~index : index);
    if (point >= geometry.vertex_count()) {
      return InvalidArgument("PolygonVertexIndex: entry {} names point {}, but there are {}",
                             polygons.items.size(), point, geometry.vertex_count());
    }
    if (!(geometry.Position(point).array().abs() <= kMaxCoordinate).all())
      return InvalidArgument("Vertices: point {} must be finite and within ±{}", point,
                             kMaxCoordinate);
    polygons.items.push_back(point);
    if (index < 0 || polygons.items.size() == indices.size())
      polygons.starts.push_back(polygons.items.size());
  }
  return OkStatus();
}

// For each corner, the entry of a layer that it takes. Empty for a mapping that is not known.
std::vector<uint32_t> EntriesAtCorners(std::string_view mapping, const IndexLists& polygons) {
  if (mapping == "ByPolygonVertex") return Iota(polygons.items.size());
  if (mapping == "ByVertice" || mapping == "ByVertex" || mapping == "ByControlPoint")
    return polygons.items;
  std::vector<uint32_t> entries;
  for (uint32_t p = 0; (mapping == "ByPolygon" || mapping == "AllSame") && p < polygons.size(); ++p)
    entries.resize(polygons.starts[p + 1], mapping == "AllSame" ? 0 : p);
  return entries;
}

struct LayerKind {
  std::string_view record;
  std::string_view values;
  std::string_view indices;
  size_t width;
};
constexpr LayerKind kNormalLayer{"LayerElementNormal", "Normals", "NormalsIndex", 3};
constexpr LayerKind kUvLayer{"LayerElementUV", "UV", "UVIndex", 2};
constexpr LayerKind kColourLayer{"LayerElementColor", "Colors", "ColorIndex", 4};

// It has no corners if the layer does not fit the polygons.
StatusOr<Attribute> ReadLayer(const Record& layer, const LayerKind& kind,
                              const IndexLists& polygons, Budget& budget) {
  SM_RETURN_IF_ERROR(budget.Pay(4 * polygons.items.size() + 8 * layer.children.size()));
  Attribute attribute{
      kind.width, {}, EntriesAtCorners(layer["MappingInformationType"].Text(), polygons)};
  SM_ASSIGN_OR_RETURN(attribute.values, NumbersOf<double>(layer[kind.values], budget));
  attribute.values.resize(kind.width * attribute.rows());
  for (double& value : attribute.values) value = std::abs(value) < 1e30 ? value : 0;
  const bool is_indexed =
      layer["ReferenceInformationType"].Text().starts_with("Index") && layer[kind.indices].exists();
  SM_ASSIGN_OR_RETURN(
      const std::vector<int64_t> indices,
      is_indexed ? NumbersOf<int64_t>(layer[kind.indices], budget) : std::vector<int64_t>());
  for (uint32_t& row : attribute.corner_rows) {
    if (row >= (is_indexed ? indices.size() : attribute.rows())) return Attribute();
    if (is_indexed)
      row = static_cast<uint64_t>(indices[row]) < attribute.rows() ? indices[row] : kNone;
  }
  return attribute;
}

Status ReadLayers(const Object& object, Budget& budget, Notes& notes, StoredMesh& mesh) {
  for (const LayerKind* kind : {&kNormalLayer, &kUvLayer, &kColourLayer}) {
    size_t set = 0;
    for (const Record& layer : object.record->children) {
      if (layer.name != kind->record || CountOf(layer[kind->values]) == 0 ||
          (kind == &kNormalLayer && set > 0))
        continue;
      SM_ASSIGN_OR_RETURN(
          Attribute attribute,
          set < kMaxUvSets ? ReadLayer(layer, *kind, mesh.geometry.polygons, budget) : Attribute());
      if (attribute.corner_rows.empty()) {
        notes.Add("a {} of {} does not fit it or is past the limit of {} sets, and is not read",
                  kind->record, object.Title(), kMaxUvSets);
        continue;
      }
      for (size_t i = 0; i < attribute.values.size(); ++i) {
        double& value = attribute.values[i];
        if (kind == &kUvLayer && i % 2 == 1) value = 1 - value;
        if (kind == &kColourLayer && i % 4 < 3) value = ToLinear(std::min(value, 1e6));
      }
      const std::string name = kind == &kNormalLayer ? kNormals
                               : kind == &kUvLayer   ? UvSetName(set)
                                                     : fmt::format("COLOR_{}", set);
      mesh.geometry.attributes[name] = std::move(attribute);
      mesh.set_names[name] = FromWindows1252(layer["Name"].Text().substr(0, 1000));
      ++set;
    }
  }
  if (object["LayerElementEdgeCrease"].exists() || object["LayerElementVertexCrease"].exists())
    notes.Add("its creases for subdivision are not read");
  return OkStatus();
}

Status ReadPolygonMaterials(const Record& layer, Budget& budget, Geometry& geometry) {
  SM_ASSIGN_OR_RETURN(const std::vector<int64_t> places,
                      NumbersOf<int64_t>(layer["Materials"], budget));
  const bool by_polygon = layer["MappingInformationType"].Text() == "ByPolygon";
  for (size_t p = 0; p < geometry.polygons.size(); ++p) {
    const size_t entry = by_polygon ? p : 0;
    geometry.polygon_materials.push_back(
        entry < places.size() ? static_cast<uint32_t>(places[entry]) : 0);
  }
  return OkStatus();
}

}  // namespace

StatusOr<StoredMesh> StoredMesh::Of(const Object& object, Budget& budget, Notes& notes) {
  StoredMesh mesh;
  SM_RETURN_IF_ERROR(ReadPolygons(object, budget, mesh.geometry));
  if (mesh.geometry.polygons.size() == 0) return mesh;
  SM_RETURN_IF_ERROR(ReadLayers(object, budget, notes, mesh));
  SM_RETURN_IF_ERROR(ReadPolygonMaterials(object["LayerElementMaterial"], budget, mesh.geometry));
  return mesh;
}

}  // namespace smoothmap::fbx
