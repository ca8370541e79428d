#include <algorithm>
#include <map>

#include "client/gltf/glb_builder.h"
#include "client/gltf/gltf.h"
#include "core/repair/repaired_mesh.h"

namespace smoothmap {
namespace gltf {
namespace {

// glTF has one UV a vertex, so a vertex on a seam is stored once for each of its UVs.
struct SplitVertices {
  std::vector<uint32_t> original;  // by stored vertex
  std::vector<float> uvs;
  std::vector<uint32_t> of_corner;
};

SplitVertices SplitAtSeams(const Asset& asset) {
  SplitVertices split{Iota(asset.vertex_count()), {}, asset.polygons.items};
  if (asset.corner_uvs.empty()) return split;
  std::vector<Uv> uvs(asset.vertex_count(), Uv{0, 0});
  std::vector<bool> used(asset.vertex_count(), false);
  std::map<std::pair<uint32_t, Uv>, uint32_t> copies;
  for (size_t corner = 0; corner < split.of_corner.size(); ++corner) {
    const uint32_t vertex = split.of_corner[corner];
    const Uv uv =
        asset.corner_uvs[corner] == kNone ? Uv{0, 0} : asset.uvs[asset.corner_uvs[corner]];
    if (!used[vertex]) uvs[vertex] = uv;
    used[vertex] = true;
    if (uvs[vertex] == uv) continue;
    const auto [copy, is_new] = copies.try_emplace({vertex, uv}, uvs.size());
    split.of_corner[corner] = copy->second;
    if (!is_new) continue;
    uvs.push_back(uv);
    split.original.push_back(vertex);
  }
  for (const auto& [u, v] : uvs) split.uvs.insert(split.uvs.end(), {u, 1 - v});
  return split;
}

// Smooth across seams, and on the side that the faces are wound to.
std::vector<Vec3> ShadingNormals(const Mesh& mesh) {
  std::vector<Vec3> normals(mesh.vertex_count(), Vec3::UnitZ());
  const StatusOr<RepairedMesh> repaired = Repair(mesh, Components::kAll);
  if (!repaired.ok()) return normals;
  const std::vector<Vec3> smooth =
      VertexNormals(repaired->surface.positions, repaired->surface.faces);
  const double side = 2 * repaired->report.flipped_faces > mesh.triangle_count() ? -1 : 1;
  for (size_t i = 0; i < normals.size(); ++i) {
    if (const Vec3& normal = smooth[repaired->surface_vertex[i]]; normal.norm() > 0.5)
      normals[i] = side * normal;
  }
  return normals;
}

class MeshWriter {
 public:
  MeshWriter(GlbBuilder& glb, const Asset& asset)
      : glb_(glb), asset_(asset), split_(SplitAtSeams(asset)) {}

  size_t Write() {
    std::vector<uint32_t> corners;
    Json primitive = {{"attributes", Attributes(ToMesh(asset_, &corners))}};
    Json mesh;
    for (const Morph& morph : asset_.rig.morphs) {
      primitive["targets"].push_back({{"POSITION", PerVertex(3, [&](size_t i, size_t c) {
                                         return morph.offsets[3 * i + c];
                                       })}});
      mesh["weights"].push_back(morph.default_weight);
      mesh["extras"]["targetNames"].push_back(morph.name);
    }
    // One primitive a material, all over the same vertices.
    for (const auto& [material, indices] : IndicesByMaterial(corners)) {
      primitive["indices"] = glb_.AddAccessor(BytesIn(indices), kUint32, 1, kIndexData);
      mesh["primitives"].push_back(primitive);
      if (material != kNone) mesh["primitives"].back()["material"] = material;
    }
    return glb_.Add("meshes", std::move(mesh));
  }

 private:
  // value(vertex, component) for every stored vertex.
  size_t PerVertex(size_t width, const std::function<double(size_t, size_t)>& value) {
    std::vector<float> values;
    values.reserve(width * split_.original.size());
    for (const uint32_t vertex : split_.original) {
      for (size_t c = 0; c < width; ++c) values.push_back(static_cast<float>(value(vertex, c)));
    }
    return glb_.AddFloats(values, width, kVertexData);
  }

  Json Attributes(const Mesh& mesh) {
    const std::vector<Vec3> normals = ShadingNormals(mesh);
    Json attributes = {
        {"POSITION", PerVertex(3, [&](size_t i, size_t c) { return mesh.positions[3 * i + c]; })},
        {"NORMAL", PerVertex(3, [&](size_t i, size_t c) { return normals[i][c]; })}};
    if (!split_.uvs.empty()) attributes["TEXCOORD_0"] = glb_.AddFloats(split_.uvs, 2, kVertexData);
    if (!asset_.colours.empty()) {
      attributes["COLOR_0"] = PerVertex(4, [&](size_t i, size_t c) {
        return std::clamp(c < 3 ? ToLinear(asset_.colours[i][c]) : asset_.colours[i][c], 0.0F,
                          1.0F);
      });
    }
    const std::vector<SkinWeights>& skin = asset_.rig.skin;
    if (skin.empty()) return attributes;
    std::vector<uint16_t> joints;
    for (const uint32_t vertex : split_.original) {
      for (const Influence& influence : skin[vertex]) joints.push_back(influence.joint);
    }
    attributes["JOINTS_0"] = glb_.AddAccessor(BytesIn(joints), kUint16, 4, kVertexData);
    attributes["WEIGHTS_0"] = PerVertex(4, [&](size_t i, size_t c) { return skin[i][c].weight; });
    return attributes;
  }

  std::map<uint32_t, std::vector<uint32_t>> IndicesByMaterial(
      const std::vector<uint32_t>& corners) const {
    const std::vector<uint32_t> materials = TriangleMaterials(asset_);
    std::map<uint32_t, std::vector<uint32_t>> indices;
    for (size_t i = 0; i < corners.size(); ++i)
      indices[materials[i / 3]].push_back(split_.of_corner[corners[i]]);
    return indices;
  }

  GlbBuilder& glb_;
  const Asset& asset_;
  SplitVertices split_;
};

}  // namespace
}  // namespace gltf

StatusOr<std::string> FormatGlb(const Asset& asset, std::vector<std::string>& notes) try {
  gltf::GlbBuilder glb;
  gltf::AddMaterials(glb, asset, notes);
  const size_t mesh_node =
      glb.Add("nodes", {{"name", "mesh"}, {"mesh", gltf::MeshWriter(glb, asset).Write()}});
  glb.json()["scene"] = glb.Add("scenes", {{"nodes", {mesh_node}}});
  gltf::AddRig(glb, asset.rig, mesh_node);
  return glb.Finish();
} catch (const std::bad_alloc&) {
  throw;
} catch (const std::exception& error) {
  return InvalidArgument("cannot be written as GLB: {}", error.what());
}

}  // namespace smoothmap
