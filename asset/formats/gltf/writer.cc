#include <algorithm>
#include <map>

#include "asset/formats/gltf/conform.h"
#include "asset/formats/gltf/glb_builder.h"
#include "asset/formats/gltf/gltf.h"
#include "asset/image/pixels.h"

namespace smoothmap {
namespace gltf {
namespace {

Json Named(Json rest, const std::string& name) {
  if (!name.empty()) rest["name"] = name;
  return rest;
}

template <typename Vector>
std::vector<double> Finite(const Vector& vector) {
  if (!vector.allFinite()) throw std::range_error("a node's transform is not finite");
  return {vector.begin(), vector.end()};
}

// Leaves alone what is unit already, so that it is written as it was read.
void MakeUnit(std::span<float> values) {
  auto vector = Eigen::VectorXf::Map(values.data(), static_cast<Eigen::Index>(values.size()));
  const float length = vector.stableNorm();
  if (std::abs(length - 1) < 2e-6F) return;
  vector = length > 0 ? Eigen::VectorXf(vector / length)
                      : Eigen::VectorXf::Unit(vector.size(), vector.size() - 1);
}

size_t AddAttribute(GlbBuilder& glb, const std::string& name, const Attribute& attribute) {
  std::vector<float> values(attribute.values.begin(), attribute.values.end());
  for (size_t i = 0; i < values.size() && (name == kNormals || name == kTangents);
       i += attribute.width) {
    MakeUnit(std::span(values).subspan(i, 3));
    if (name == kTangents) values[i + 3] = std::copysign(1.0F, values[i + 3]);
  }
  if (name.starts_with("COLOR_")) {
    for (float& value : values) value = std::clamp(value, 0.0F, 1.0F);
  }
  return glb.AddFloats(values, attribute.width, kVertexData);
}

// What all primitives over a geometry have in common.
Json AddVertices(GlbBuilder& glb, const Geometry& geometry) {
  Json shared;
  Json& attributes = shared["attributes"];
  attributes[kPositions] = glb.AddFloats(
      std::vector<float>(geometry.positions.begin(), geometry.positions.end()), 3, kVertexData);
  for (const auto& [name, attribute] : geometry.attributes)
    attributes[name] = AddAttribute(glb, name, attribute);
  for (size_t set = 0; set < geometry.skin.width / 4; ++set) {
    std::vector<uint16_t> joints;
    std::vector<float> weights;
    for (size_t i = 0; i < geometry.vertex_count(); ++i) {
      for (const auto& [joint, weight] : geometry.skin[i].subspan(4 * set, 4)) {
        joints.push_back(joint);
        weights.push_back(weight);
      }
    }
    attributes[fmt::format("JOINTS_{}", set)] =
        glb.AddAccessor(BytesIn(joints), kUint16, 4, kVertexData);
    attributes[fmt::format("WEIGHTS_{}", set)] = glb.AddFloats(weights, 4, kVertexData);
  }
  for (const MorphTarget& target : geometry.targets) {
    Json json;
    for (const auto& [name, rows] : target)
      json[name] = glb.AddSparseRows(rows, geometry.vertex_count());
    if (!json.contains(kPositions))
      json[kPositions] = glb.AddSparseRows({}, geometry.vertex_count());
    shared["targets"].push_back(std::move(json));
  }
  return shared;
}

// One of glTF's primitives for each material.
std::map<uint32_t, std::vector<uint32_t>> IndicesByMaterial(const Primitive& primitive,
                                                            const Geometry& geometry) {
  std::map<uint32_t, std::vector<uint32_t>> indices;
  if (primitive.strokes.has_value() && !primitive.strokes->vertices.empty())
    indices[primitive.strokes->material] = primitive.strokes->vertices;
  for (size_t p = primitive.first_polygon; p < primitive.end_polygon; ++p)
    std::ranges::copy(geometry.polygons[p], std::back_inserter(indices[geometry.MaterialOf(p)]));
  return indices;
}

// kNone for a mesh that draws nothing, which glTF cannot hold.
size_t AddMesh(GlbBuilder& glb, const SceneMesh& mesh) {
  Json json = Named(mesh.rest, mesh.name);
  std::vector<Json> shared(mesh.geometries.size());
  for (const Primitive& primitive : mesh.primitives) {
    const Geometry& geometry = mesh.geometries[primitive.geometry];
    for (const auto& [material, indices] : IndicesByMaterial(primitive, geometry)) {
      if (shared[primitive.geometry].is_null())
        shared[primitive.geometry] = AddVertices(glb, geometry);
      Json written = primitive.rest;
      written.update(shared[primitive.geometry]);
      written["indices"] = glb.AddAccessor(BytesIn(indices), kUint32, 1, kIndexData);
      if (material != kNone) written["material"] = material;
      if (geometry.seam_rank > 0) {
        if (!written["extras"].is_object()) written["extras"] = Json::object();
        written["extras"][kSeamRank] = geometry.seam_rank;
      }
      if (primitive.strokes.has_value()) written["mode"] = primitive.strokes->mode;
      json["primitives"].push_back(std::move(written));
    }
  }
  if (!json.contains("primitives")) return kNone;
  if (!mesh.weights.empty()) json["weights"] = mesh.weights;
  if (Member(json, "extras").contains("targetNames")) json["extras"].erase("targetNames");
  if (std::ranges::any_of(mesh.morph_names,
                          [](const std::string& name) { return !name.empty(); })) {
    if (!json["extras"].is_object()) json["extras"] = Json::object();
    json["extras"]["targetNames"] = mesh.morph_names;
  }
  return glb.Add("meshes", std::move(json));
}

void WriteTransform(Transform transform, bool animated, Json& json) {
  if (transform.linear.has_value()) {
    const Eigen::Affine3d matrix = transform.Matrix();
    transform = Transform::NearestTo(matrix);
    // glTF allows no matrix on an animated node, and none that shears.
    if (!animated && matrix.isApprox(transform.Matrix(), 1e-6) &&
        matrix.linear().determinant() != 0) {
      if (!matrix.matrix().isIdentity(0)) json["matrix"] = Finite(matrix.matrix().reshaped());
      return;
    }
  }
  Eigen::Vector4d rotation = transform.rotation.coeffs();
  if (std::abs(rotation.norm() - 1) > 1e-6 || rotation.cwiseAbs().maxCoeff() > 1)
    rotation = rotation.isZero(0) ? Eigen::Vector4d::UnitW() : rotation.stableNormalized();
  if (!transform.translation.isZero(0)) json["translation"] = Finite(transform.translation);
  if (rotation != Eigen::Vector4d::UnitW()) json["rotation"] = Finite(rotation);
  if (transform.scale != Vec3::Ones()) json["scale"] = Finite(transform.scale);
}

void AddNodes(GlbBuilder& glb, const Scene& scene) {
  std::vector<size_t> meshes;
  meshes.reserve(scene.meshes.size());
  for (const SceneMesh& mesh : scene.meshes) meshes.push_back(AddMesh(glb, mesh));
  std::set<uint32_t> animated;
  for (const Animation& animation : scene.animations) {
    for (const Channel& channel : animation.channels) animated.insert(channel.node);
  }
  for (uint32_t n = 0; n < scene.nodes.size(); ++n) {
    const Node& node = scene.nodes[n];
    Json json = Named(node.rest, node.name);
    WriteTransform(node.transform, animated.contains(n), json);
    if (node.is_hidden) json["extensions"][kVisibility]["visible"] = false;
    if (!node.children.empty()) json["children"] = node.children;
    if (node.mesh != kNone && meshes[node.mesh] != kNone) {
      json["mesh"] = meshes[node.mesh];
      if (node.skin != kNone) json["skin"] = node.skin;
      if (!node.weights.empty()) json["weights"] = node.weights;
    }
    glb.Add("nodes", std::move(json));
  }
  for (const RootList& list : scene.root_lists) {
    Json json = list.rest;
    if (!list.roots.empty()) json["nodes"] = list.roots;
    glb.Add("scenes", std::move(json));
  }
  glb.json()["scene"] = scene.shown_list;
}

void AddSkin(GlbBuilder& glb, const Skin& skin) {
  std::vector<float> matrices(16 * skin.joints.size());
  for (size_t j = 0; j < skin.joints.size(); ++j)
    Eigen::Matrix4f::Map(&matrices[16 * j]) = skin.inverse_binds[j].matrix().cast<float>();
  Json json = skin.rest;
  json["joints"] = skin.joints;
  json["inverseBindMatrices"] = glb.AddFloats(matrices, 16, kNoTarget);
  if (skin.skeleton != kNone) json["skeleton"] = skin.skeleton;
  glb.Add("skins", std::move(json));
}

void AddAnimation(GlbBuilder& glb, Animation& animation) {
  Json json = Named(animation.rest, animation.name);
  std::map<std::vector<float>, size_t> inputs;
  for (auto& [node, path, keys, other] : animation.channels) {
    for (size_t row = 0; path == Channel::kRotation && row < keys.values.size() / 4; ++row) {
      if (!keys.IsSlope(row)) MakeUnit(std::span(keys.values).subspan(4 * row, 4));
    }
    const auto [input, is_new] = inputs.try_emplace(keys.times);
    if (is_new) input->second = glb.AddFloats(keys.times, 1, kNoTarget);
    const size_t width = path == Channel::kOther     ? other["width"].get<size_t>()
                         : path == Channel::kWeights ? 1
                                                     : keys.width();
    const Json target = path == Channel::kOther ? other["target"]
                                                : Json{{"node", node}, {"path", kPathNames[path]}};
    json["channels"].push_back({{"sampler", json["samplers"].size()}, {"target", target}});
    json["samplers"].push_back(
        {{"input", input->second},
         {"output", glb.AddFloats(keys.values, width, kNoTarget)},
         {"interpolation", kInterpolationNames[static_cast<size_t>(keys.interpolation)]}});
  }
  glb.Add("animations", std::move(json));
}

void AddAppearance(GlbBuilder& glb, const Appearance& appearance) {
  for (const Material& material : appearance.materials)
    glb.Add("materials", Named(material.gltf, material.name));
  for (const Json& texture : appearance.textures) glb.Add("textures", texture);
  for (const Json& sampler : appearance.samplers) glb.Add("samplers", sampler);
  for (const Image& image : appearance.images) {
    const std::string_view kind = ImageExtensionOf(image.bytes).substr(1);
    Json json = image.rest;
    json["bufferView"] = glb.AddBufferView(image.bytes, kNoTarget);
    json["mimeType"] = fmt::format("image/{}", kind == "jpg"   ? "jpeg"
                                               : kind == "dds" ? "vnd-ms.dds"
                                                               : kind);
    glb.Add("images", std::move(json));
  }
}

void DeclareExtensions(Json& json, const Scene& scene) {
  std::set<std::string> used;
  ForEachExtensionList(json, [&](Json& extensions) {
    for (const auto& extension : extensions.items()) used.insert(extension.key());
  });
  for (const std::string& name : used) {
    json["extensionsUsed"].push_back(name);
    if (scene.extensions_required.contains(name)) json["extensionsRequired"].push_back(name);
  }
}

}  // namespace
}  // namespace gltf

StatusOr<std::string> FormatGlb(Scene scene, Notes& notes, const StopCheck& stop) try {
  gltf::ConformMaterials(scene, notes, stop);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  gltf::ConformMeshes(scene, notes, stop);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  gltf::SplitSeams(scene);
  gltf::CentreFarMeshes(scene);
  gltf::GlbBuilder glb(scene.rest);
  Json& about = glb.json()["asset"];
  about.update({{"version", "2.0"}, {"generator", "smoothmap"}});
  about.erase("minVersion");
  gltf::AddAppearance(glb, scene.appearance);
  gltf::AddNodes(glb, scene);
  for (const Skin& skin : scene.skins) gltf::AddSkin(glb, skin);
  for (Animation& animation : scene.animations) gltf::AddAnimation(glb, animation);
  gltf::DeclareExtensions(glb.json(), scene);
  return glb.Finish();
} catch (const std::range_error& error) {
  return InvalidArgument("cannot be written as GLB: {}", error.what());
}

}  // namespace smoothmap
