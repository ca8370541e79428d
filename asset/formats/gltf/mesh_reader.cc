#include <algorithm>

#include "asset/formats/gltf/accessors.h"
#include "asset/formats/gltf/compression.h"
#include "asset/formats/gltf/constants.h"
#include "asset/formats/gltf/reading.h"
#include "asset/scene/check.h"
#include "asset/scene/limits.h"

namespace smoothmap::gltf {
namespace {

std::vector<uint32_t> ListedTriangles(std::vector<uint32_t> indices, size_t mode) {
  if (mode == kTriangles) {
    if (indices.size() % 3 != 0)
      Refuse("it has {} corners, must have a multiple of 3", indices.size());
    return indices;
  }
  std::vector<uint32_t> corners;
  for (size_t i = 0; i + 2 < indices.size(); ++i) {
    if (mode == kTriangleStrip)
      corners.insert(corners.end(), {indices[i], indices[i + 1 + i % 2], indices[i + 2 - i % 2]});
    if (mode == kTriangleFan)
      corners.insert(corners.end(), {indices[i + 1], indices[i + 2], indices[0]});
  }
  return corners;
}

// The least and the most components of an attribute; none for one that glTF does not allow.
std::optional<std::pair<size_t, size_t>> WidthsOf(const std::string& name) {
  if (name == kNormals) return std::pair(3, 3);
  if (name == kTangents) return std::pair(4, 4);
  for (size_t set = 0; set < kMaxUvSets; ++set) {
    if (name == UvSetName(set)) return std::pair(2, 2);
    if (name == fmt::format("COLOR_{}", set)) return std::pair(3, 4);
  }
  return name.starts_with('_') ? std::optional(std::pair(1, 4)) : std::nullopt;
}

// A primitive's data, from its accessors or from Draco.
class PrimitiveReader {
 public:
  PrimitiveReader(Document& document, const Json& json, Notes& notes)
      : document_(document), json_(json), attributes_(json["attributes"]), notes_(notes) {
    if (Member(json, "extensions").contains(kDraco))
      draco_ = Within(kDraco, [&] { return DecodeDraco(document, json); });
  }

  Geometry ReadVertices(size_t morph_count) {
    const Json& accessor = document_.Item("accessors", attributes_[kPositions]);
    CheckLimit(CheckCounts(CountIn(accessor, "count", 0), 0));
    Geometry geometry;
    geometry.positions = Read(kPositions, 3, 3, std::nullopt).values;
    for (const auto& entry : attributes_.items()) {
      const std::string& name = entry.key();
      if (name == kPositions || name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_"))
        continue;
      OrLeftOut("the attribute " + Quoted(name), notes_, [&] {
        const auto widths = WidthsOf(name);
        if (!widths.has_value()) Refuse("it is not one that is read");
        Attribute attribute = Read(name, widths->first, widths->second, geometry.vertex_count());
        geometry.attributes[name] = std::move(attribute);
      });
    }
    geometry.skin = ReadSkin(geometry.vertex_count());
    document_.Spend(8 * morph_count);
    geometry.targets.resize(morph_count);
    const Json& targets = ListIn(json_, "targets");
    for (size_t t = 0; t < targets.size(); ++t)
      geometry.targets[t] = ReadTarget(targets[t], geometry);
    return geometry;
  }

  std::vector<uint32_t> ReadIndices(size_t vertex_count) {
    if (!draco_.has_value() && !json_.contains("indices")) {
      document_.Spend(vertex_count);
      return Iota(vertex_count);
    }
    const std::vector<double> given =
        draco_.has_value() ? std::vector<double>(draco_->corners.begin(), draco_->corners.end())
                           : ReadAccessor(document_, json_["indices"], 1, 1).values;
    std::vector<uint32_t> indices;
    for (const double index : given) {
      if (index < 0 || index >= static_cast<double>(vertex_count)) {
        Refuse("index {} is {}, must be below the vertex count {}", indices.size(), index,
               vertex_count);
      }
      indices.push_back(static_cast<uint32_t>(index));
    }
    return indices;
  }

  size_t mode() const {
    return draco_.has_value() ? size_t{kTriangles} : CountIn(json_, "mode", kTriangles);
  }

 private:
  Attribute Read(const std::string& name, size_t least_width, size_t greatest_width,
                 std::optional<size_t> count) {
    Attribute values =
        draco_.has_value() && draco_->attributes.contains(name)
            ? std::move(draco_->attributes[name])
            : ReadAccessor(document_, attributes_.at(name), least_width, greatest_width);
    if (values.width < least_width || values.width > greatest_width)
      Refuse("{} has {} components, must have {}", name, values.width, greatest_width);
    if (values.rows() != count.value_or(values.rows()))
      Refuse("{} has {} elements, but POSITION has {}", name, values.rows(), *count);
    return values;
  }

  // Viewers scale the weights to sum to 1.
  SkinTable ReadSkin(size_t count) {
    std::vector<std::pair<Attribute, Attribute>> sets;
    while (attributes_.contains(fmt::format("JOINTS_{}", sets.size()))) {
      const size_t set = sets.size();
      sets.emplace_back(Read(fmt::format("JOINTS_{}", set), 4, 4, count),
                        Read(fmt::format("WEIGHTS_{}", set), 4, 4, count));
    }
    SkinTable skin{4 * sets.size(), std::vector<Influence>(4 * sets.size() * count)};
    std::vector<Influence> influences;
    for (size_t vertex = 0; vertex < count && !sets.empty(); ++vertex) {
      for (const auto& [joints, weights] : sets) {
        for (size_t c = 0; c < 4; ++c) {
          const double joint = joints[vertex][c];
          if (weights[vertex][c] <= 0) continue;
          if (joint < 0 || joint >= kMaxJoints) Refuse("vertex {} names joint {}", vertex, joint);
          influences.push_back({static_cast<uint32_t>(joint),
                                static_cast<float>(std::min(weights[vertex][c], 1e6))});
        }
      }
      KeepStrongest(influences,
                    std::span(skin.influences).subspan(skin.width * vertex, skin.width));
    }
    return skin;
  }

  MorphTarget ReadTarget(const Json& json, const Geometry& geometry) {
    MorphTarget target;
    const auto read = [&](const std::string& name, size_t width) {
      SparseRows rows = ReadSparseAccessor(document_, json[name], geometry.vertex_count());
      if (rows.width != width) Refuse("a morph target's {} must have {} components", name, width);
      target[name] = std::move(rows);
    };
    if (json.contains(kPositions)) read(kPositions, 3);
    for (const auto& entry : geometry.attributes) {
      const std::string& name = entry.first;
      if (!json.contains(name)) continue;
      OrLeftOut("a morph target's " + Quoted(name), notes_,
                [&] { read(name, name == kTangents ? 3 : entry.second.width); });
    }
    return target;
  }

  Document& document_;
  const Json& json_;
  const Json& attributes_;
  Notes& notes_;
  std::optional<DracoPrimitive> draco_;
};

// From extras.targetNames, or else from the accessors, where some converters put them.
std::vector<std::string> MorphNames(const Document& document, const Json& mesh) {
  const Json* targets = &ListIn(mesh, "targets");
  for (const Json& primitive : ListIn(mesh, "primitives")) {
    if (ListIn(primitive, "targets").size() > targets->size()) targets = &primitive["targets"];
  }
  CheckLimit(CheckAtMost(targets->size(), kMaxMorphTargets, "morph targets"));
  const Json& listed = Member(Member(mesh, "extras"), "targetNames");
  std::vector<std::string> names;
  std::set<std::string> distinct;
  for (size_t t = 0; t < targets->size(); ++t) {
    if (listed.is_array()) {
      names.push_back(t < listed.size() ? TextOr(listed[t]) : "");
    } else {
      const Json& index = Member((*targets)[t], kPositions);
      names.push_back(index.is_null() ? ""
                                      : TextOr(Member(document.Item("accessors", index), "name")));
    }
    distinct.insert(names.back());
  }
  // Accessors that are all called alike name no morph.
  if (!listed.is_array() && distinct.size() < names.size()) names.assign(names.size(), "");
  return names;
}

class MeshReader {
 public:
  MeshReader(Document& document, SceneMesh& mesh, Notes& notes)
      : document_(document), mesh_(mesh), notes_(notes) {}

  void AddPrimitive(const Json& json) {
    document_.Spend(100);
    if (!ObjectIn(json, "attributes").contains(kPositions)) return;
    PrimitiveReader reader(document_, json, notes_);
    const std::string key =
        json["attributes"].dump() + Member(Member(json, "extensions"), kDraco).dump();
    const auto [entry, is_new] = shared_.try_emplace(key, mesh_.geometries.size(), &json);
    const auto [number, first_user] = entry->second;
    if (is_new) mesh_.geometries.push_back(reader.ReadVertices(mesh_.morph_names.size()));
    if (Member(*first_user, "targets") != Member(json, "targets"))
      notes_.Add("primitives of {} that share vertices take the first one's morph targets",
                 Quoted(mesh_.name));

    Geometry& geometry = mesh_.geometries[number];
    const uint32_t rank = IndexOrNone(Member(Member(json, "extras"), kSeamRank), kNone / 2);
    if (is_new && rank != kNone) geometry.seam_rank = rank;
    Primitive primitive{
        number, static_cast<uint32_t>(geometry.polygons.size()), 0,
        RestOf(json, {"attributes", "indices", "material", "mode", "targets"}, notes_),
        std::nullopt};
    const uint32_t material = ListIn(document_.json(), "materials").empty()
                                  ? kNone
                                  : document_.OptionalIndex("materials", json, "material");
    std::vector<uint32_t> indices = reader.ReadIndices(geometry.vertex_count());
    if (reader.mode() < kTriangles) {
      primitive.strokes = {static_cast<uint32_t>(reader.mode()), std::move(indices), material};
    } else {
      for (const uint32_t vertex : ListedTriangles(std::move(indices), reader.mode())) {
        geometry.polygons.items.push_back(vertex);
        if (geometry.polygons.items.size() % 3 == 0) CheckLimit(geometry.EndPolygon());
      }
      geometry.polygon_materials.resize(geometry.polygons.size(), material);
    }
    primitive.end_polygon = geometry.polygons.size();
    mesh_.primitives.push_back(std::move(primitive));
  }

 private:
  Document& document_;
  SceneMesh& mesh_;
  Notes& notes_;
  // By attributes: the geometry, and the primitive that brought it.
  std::map<std::string, std::pair<uint32_t, const Json*>> shared_;
};

}  // namespace

SceneMesh ReadMesh(Document& document, size_t index, Notes& notes) {
  const Json& json = document.json()["meshes"][index];
  SceneMesh mesh;
  Within(fmt::format("meshes[{}]", index), [&] {
    mesh.name = TextOr(Member(json, "name"));
    mesh.morph_names = MorphNames(document, json);
    mesh.weights = WeightsIn(json);
    mesh.rest = RestOf(json, {"name", "primitives", "weights"}, notes);
  });
  if (!mesh.weights.empty()) mesh.weights.resize(mesh.morph_names.size(), 0);
  MeshReader reader(document, mesh, notes);
  size_t place = 0;
  for (const Json& primitive : ListIn(json, "primitives")) {
    Within(fmt::format("meshes[{}].primitives[{}]", index, place++),
           [&] { reader.AddPrimitive(primitive); });
  }
  return mesh;
}

}  // namespace smoothmap::gltf
