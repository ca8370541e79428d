#include <algorithm>

#include "asset/formats/gltf/accessors.h"
#include "asset/formats/gltf/constants.h"
#include "asset/formats/gltf/reading.h"
#include "asset/scene/check.h"
#include "asset/scene/limits.h"

namespace smoothmap {
namespace gltf {
namespace {

bool IsDecodedAway(const std::string& extension) {
  return extension == kDraco || extension == kMeshopt || extension == kQuantisation;
}

bool NamesStoredData(const Json& json) {
  if (!json.is_structured()) return false;
  return json.contains("bufferView") || json.contains("accessor") ||
         std::ranges::any_of(json, NamesStoredData);
}

// Extensions for materials, textures and lights leave the geometry readable.
void ReadExtensionNames(const Json& json, Scene& scene) {
  for (const Json& name : ListIn(json, "extensionsUsed")) {
    if (!IsDecodedAway(TextOr(name))) scene.extensions_used.insert(TextOr(name));
    scene.was_quantised |= TextOr(name) == kQuantisation;
  }
  for (const Json& extension : ListIn(json, "extensionsRequired")) {
    const std::string name = TextOr(extension);
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    if (IsDecodedAway(name)) continue;
    if (!has("_materials_") && !has("_texture_") && !has("_lights_")) {
      Refuse("the extension {} is not read; export glTF without it{}", Quoted(name),
             has("compression") ? ", that is, uncompressed" : "");
    }
    scene.extensions_required.insert(name);
  }
}

template <size_t kSize>
std::array<double, kSize> NumbersIn(const Json& node, const char* key,
                                    const std::array<double, kSize>& fallback) {
  if (!node.contains(key)) return fallback;
  if (node[key].size() != kSize)
    Refuse("its {} has {} numbers, must have {}", key, node[key].size(), kSize);
  return node[key].get<std::array<double, kSize>>();
}

Eigen::Affine3d FromColumns(const double* columns) {
  return Eigen::Affine3d(Eigen::Matrix<double, 3, 4>(Eigen::Matrix4d(columns).topRows<3>()));
}

Transform ReadTransform(const Json& node) {
  Transform transform;
  if (node.contains("matrix")) {
    const Eigen::Affine3d matrix = FromColumns(NumbersIn<16>(node, "matrix", {}).data());
    transform.translation = matrix.translation();
    transform.linear = matrix.linear();
    return transform;
  }
  transform.translation = Vec3(NumbersIn<3>(node, "translation", {0, 0, 0}).data());
  transform.rotation = Eigen::Quaterniond(NumbersIn<4>(node, "rotation", {0, 0, 0, 1}).data());
  transform.scale = Vec3(NumbersIn<3>(node, "scale", {1, 1, 1}).data());
  return transform;
}

std::vector<uint32_t> NodesIn(const Document& document, const Json& object, const char* key) {
  std::vector<uint32_t> nodes;
  for (const Json& index : ListIn(object, key)) nodes.push_back(document.IndexIn("nodes", index));
  return nodes;
}

Node ReadNode(const Document& document, const Json& json, Notes& notes) {
  return {TextOr(Member(json, "name")),
          NodesIn(document, json, "children"),
          ReadTransform(json),
          document.OptionalIndex("meshes", json, "mesh"),
          json.contains("mesh") ? document.OptionalIndex("skins", json, "skin") : kNone,
          WeightsIn(json),
          RestOf(json,
                 {"name", "children", "matrix", "translation", "rotation", "scale", "mesh", "skin",
                  "weights"},
                 notes)};
}

Skin ReadSkin(Document& document, const Json& json, Notes& notes) {
  CheckLimit(CheckAtMost(ListIn(json, "joints").size(), kMaxJoints, "joints"));
  Skin skin{NodesIn(document, json, "joints"),
            {},
            IndexOrNone(Member(json, "skeleton"), ListIn(document.json(), "nodes").size()),
            RestOf(json, {"joints", "skeleton", "inverseBindMatrices"}, notes)};
  skin.inverse_binds.assign(skin.joints.size(), Eigen::Affine3d::Identity());
  if (!json.contains("inverseBindMatrices")) return skin;
  const Attribute matrices = ReadAccessor(document, json["inverseBindMatrices"], 16, 16);
  if (matrices.rows() < skin.joints.size()) {
    Refuse("inverseBindMatrices has {} elements, must have {}", matrices.rows(),
           skin.joints.size());
  }
  for (size_t j = 0; j < skin.joints.size(); ++j)
    skin.inverse_binds[j] = FromColumns(matrices[j].data());
  return skin;
}

// A file without scenes shows all its nodes, and one without nodes all its meshes.
void ReadRootLists(const Document& document, Scene& scene) {
  const Json& root_lists = ListIn(document.json(), "scenes");
  if (!root_lists.empty()) {
    scene.root_lists.clear();
    for (const Json& list : root_lists)
      scene.root_lists.push_back(
          {NodesIn(document, list, "nodes"), RestOf(list, {"nodes"}, scene.notes)});
    scene.shown_list = document.IndexIn("scenes", document.json().value("scene", Json(0)));
  } else {
    std::vector<bool> is_child(scene.nodes.size(), false);
    for (const Node& node : scene.nodes) {
      for (const uint32_t child : node.children) is_child[child] = true;
    }
    scene.root_lists[0].roots = Iota(scene.nodes.size());
    std::erase_if(scene.root_lists[0].roots, [&](uint32_t node) { return is_child[node]; });
  }
  if (!scene.nodes.empty()) return;
  for (uint32_t mesh = 0; mesh < scene.meshes.size(); ++mesh)
    scene.nodes[scene.AddNode({}, kNone)].mesh = mesh;
}

size_t NumbersOf(const SceneMesh& mesh) {
  size_t numbers = 100 * mesh.primitives.size();
  for (const Geometry& geometry : mesh.geometries) {
    numbers +=
        geometry.positions.size() + geometry.polygons.items.size() + 8 * geometry.targets.size();
    for (const MorphTarget& target : geometry.targets) {
      for (const auto& [name, rows] : target) numbers += rows.values.size();
    }
  }
  return numbers;
}

// Pays for each further use of a mesh. A skin needs weights: without any, the node places the mesh.
void FitNodesToMeshes(Document& document, Scene& scene) {
  std::vector<size_t> price(scene.meshes.size(), 0);
  for (Node& node : scene.nodes) {
    if (node.mesh == kNone) continue;
    SceneMesh& mesh = scene.meshes[node.mesh];
    document.Spend(price[node.mesh]);
    if (price[node.mesh] == 0) price[node.mesh] = NumbersOf(mesh);
    if (!node.weights.empty()) node.weights.resize(mesh.morph_names.size(), 0);
    if (std::ranges::all_of(mesh.geometries, [](const Geometry& g) { return g.skin.empty(); }))
      node.skin = kNone;
    for (Geometry& geometry : mesh.geometries) {
      if (node.skin == kNone || !geometry.skin.empty()) continue;
      geometry.skin = {4, std::vector<Influence>(4 * geometry.vertex_count())};
      for (size_t i = 0; i < geometry.vertex_count(); ++i)
        geometry.skin.influences[4 * i].weight = 1;
    }
  }
}

Scene ReadScene(Document& document) {
  const Json& json = document.json();
  Scene scene;
  scene.from_gltf = true;
  ReadExtensionNames(json, scene);
  CheckLimit(CheckAtMost(ListIn(json, "nodes").size(), kMaxNodes, "nodes"));
  for (const Json& node : ListIn(json, "nodes")) {
    scene.nodes.push_back(Within(fmt::format("nodes[{}]", scene.nodes.size()),
                                 [&] { return ReadNode(document, node, scene.notes); }));
    scene.nodes.back().is_hidden =
        Member(Member(Member(node, "extensions"), kVisibility), "visible") == false;
  }
  for (size_t mesh = 0; mesh < ListIn(json, "meshes").size(); ++mesh)
    scene.meshes.push_back(ReadMesh(document, mesh, scene.notes));
  for (const Json& skin : ListIn(json, "skins")) {
    scene.skins.push_back(Within(fmt::format("skins[{}]", scene.skins.size()),
                                 [&] { return ReadSkin(document, skin, scene.notes); }));
  }
  ReadRootLists(document, scene);
  FitNodesToMeshes(document, scene);
  ReadAnimations(document, scene);
  scene.appearance = ReadAppearance(document, scene.notes);
  scene.rest = RestOf(json,
                      {"accessors", "animations", "buffers", "bufferViews", "extensionsRequired",
                       "extensionsUsed", "images", "materials", "meshes", "nodes", "samplers",
                       "scene", "scenes", "skins", "textures"},
                      scene.notes);
  return scene;
}

}  // namespace

Json RestOf(const Json& object, std::initializer_list<std::string_view> modelled, Notes& notes) {
  if (!object.is_object()) Refuse("{} must be an object", Quoted(object.dump()));
  Json rest = Json::object();
  for (const auto& [key, value] : object.items()) {
    if (std::ranges::count(modelled, key) == 0) rest[key] = value;
  }
  for (const auto& [name, value] : Member(object, "extensions").items()) {
    if (!NamesStoredData(value) && !value.contains("attributes")) continue;
    EraseExtension(rest, name);
    if (!IsDecodedAway(name)) notes.Add("the extension {} is not read", Quoted(name));
  }
  return rest;
}

std::vector<double> WeightsIn(const Json& object) {
  std::vector<double> weights = ListIn(object, "weights");
  for (const double weight : weights) {
    if (!(std::abs(weight) < 1e30)) Refuse("a morph weight is {}", weight);
  }
  return weights;
}

}  // namespace gltf

StatusOr<Scene> ParseGltf(std::string_view bytes, const UriLoader& load,
                          const Allowance& allowance) try {
  gltf::Document document(bytes, load, allowance);
  return gltf::ReadScene(document);
} catch (const std::logic_error& error) {
  return InvalidArgument("{}", Printable(error.what()));
} catch (const Json::exception& error) {
  const std::string_view what = error.what();  // "[json.exception.kind.number] cause"
  return InvalidArgument("its JSON is not valid glTF: {}",
                         Printable(what.substr(what.find(' ') + 1, 300)));
}

}  // namespace smoothmap
