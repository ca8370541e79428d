#include <absl/container/flat_hash_map.h>

#include <assimp/material.h>

#include "asset/formats/fbx/convert/convert.h"
#include "asset/scene/check.h"
#include "asset/scene/limits.h"
#include "asset/scene/pose.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

Vec3 ToVec3(const aiVector3D& vector) { return {vector.x, vector.y, vector.z}; }

// Assimp gives a node a mesh for each material, with a vertex for each corner. This joins them
// again: corners that have the same place, weights and blend shapes are one vertex.
class MeshJoiner {
 public:
  MeshJoiner(uint32_t node, const Models& models, Notes& notes)
      : node_(node), geometric_(models.list[node].geometric), models_(models), notes_(notes) {}

  Status Add(const aiMesh& part) {
    SM_RETURN_IF_ERROR(ListMorphs(part));
    SM_ASSIGN_OR_RETURN(std::vector<std::vector<Influence>> influences, InfluencesOf(part));
    for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
      if (face.mNumIndices < 3) {
        notes_.Add("its lines and points are not read");
        continue;
      }
      for (const unsigned corner : std::span(face.mIndices, face.mNumIndices)) {
        if (corner >= part.mNumVertices) return InvalidArgument("a face names no vertex");
        AddAttributes(part, corner);
        geometry_.polygons.items.push_back(VertexAt(part, corner, std::move(influences[corner])));
      }
      SM_RETURN_IF_ERROR(geometry_.EndPolygon());
      geometry_.polygon_materials.push_back(part.mMaterialIndex);
    }
    return OkStatus();
  }

  const std::vector<std::string>& morph_names() const { return morph_names_; }

  // The skin has no joints if the mesh has no bones.
  std::pair<Geometry, Skin> Finish() && {
    for (auto& [name, attribute] : geometry_.attributes) {
      attribute.corner_rows.resize(geometry_.polygons.items.size(), kNone);
      const std::vector<uint32_t>& rows = attribute.corner_rows;
      const Attribute& given = attribute;
      UseRowsOf(SortCorners(geometry_,
                            [&](size_t a, size_t b) {
                              return rows[a] != kNone && rows[b] != kNone &&
                                     std::ranges::equal(given[rows[a]], given[rows[b]]);
                            }),
                attribute);
    }
    if (!skin_.joints.empty()) FillSkinTable();
    return {std::move(geometry_), std::move(skin_)};
  }

 private:
  // A channel with in-between shapes comes as several of one name, of which the last is the full
  // one.
  Status ListMorphs(const aiMesh& part) {
    shapes_.clear();
    for (const aiAnimMesh* shape : std::span(part.mAnimMeshes, part.mNumAnimMeshes)) {
      if (shape->mVertices == nullptr || shape->mNumVertices != part.mNumVertices)
        return InvalidArgument("the blend shape {} does not fit it", Quoted(shape->mName.C_Str()));
      if (!shapes_.empty() && shapes_.back()->mName == shape->mName) {
        notes_.Add("the in-betweens of the blend shape {} are not read",
                   Quoted(shape->mName.C_Str()));
        shapes_.pop_back();
      }
      shapes_.push_back(shape);
    }
    for (size_t s = morph_names_.size(); s < shapes_.size(); ++s) {
      // Some exporters write "smile.smile".
      const std::string name = shapes_[s]->mName.C_Str();
      const size_t half = name.size() / 2;
      const bool doubled =
          name.size() > 2 && name == name.substr(0, half) + "." + name.substr(0, half);
      morph_names_.push_back(doubled ? name.substr(0, half) : name);
    }
    geometry_.targets.resize(morph_names_.size());
    return CheckAtMost(morph_names_.size(), kMaxMorphTargets, "blend shapes");
  }

  uint32_t JointAt(uint32_t node, const Eigen::Affine3d& inverse_bind) {
    const auto [entry, is_new] = joint_of_node_.try_emplace(node, skin_.joints.size());
    if (is_new) {
      skin_.joints.push_back(node);
      skin_.inverse_binds.push_back(inverse_bind);
    }
    return entry->second;
  }

  StatusOr<std::vector<std::vector<Influence>>> InfluencesOf(const aiMesh& part) {
    std::vector<std::vector<Influence>> influences(part.mNumVertices);
    for (const aiBone* bone : std::span(part.mBones, part.mNumBones)) {
      const auto node = models_.by_name.find(bone->mName.C_Str());
      if (node == models_.by_name.end())
        return InvalidArgument("its bone {} does not exist", Quoted(bone->mName.C_Str()));
      const uint32_t joint = JointAt(node->second, ToAffine(bone->mOffsetMatrix));
      for (const aiVertexWeight& entry : std::span(bone->mWeights, bone->mNumWeights)) {
        if (entry.mVertexId < influences.size() && entry.mWeight > 1e-6F)
          influences[entry.mVertexId].push_back({joint, std::min(entry.mWeight, 1e6F)});
      }
    }
    return influences;
  }

  uint32_t VertexAt(const aiMesh& part, unsigned corner, std::vector<Influence> influences) {
    const aiVector3D& place = part.mVertices[corner];
    std::ranges::sort(influences, {}, &Influence::joint);
    std::vector<float> key = {place.x, place.y, place.z};
    for (const auto& [joint, weight] : influences)
      key.insert(key.end(), {static_cast<float>(joint), weight});
    for (size_t s = 0; s < shapes_.size(); ++s) {
      const aiVector3D& moved = shapes_[s]->mVertices[corner];
      if (moved != place)
        key.insert(key.end(), {-1 - static_cast<float>(s), moved.x, moved.y, moved.z});
    }
    const auto [entry, is_new] = vertices_.try_emplace(std::move(key), vertices_.size());
    if (!is_new) return entry->second;
    for (const double value : static_cast<Vec3>(geometric_ * ToVec3(place)))
      geometry_.positions.push_back(value);
    influences_.push_back(std::move(influences));
    for (size_t s = 0; s < shapes_.size(); ++s) {
      const Vec3 offset =
          geometric_.linear() * (ToVec3(shapes_[s]->mVertices[corner]) - ToVec3(place));
      if (offset.allFinite() && !offset.isZero(0))
        geometry_.targets[s][kPositions].AddOffset(entry->second, offset);
    }
    return entry->second;
  }

  void AddAttributes(const aiMesh& part, unsigned corner) {
    const auto add = [&](const std::string& name, std::initializer_list<double> values) {
      Attribute& attribute = geometry_.attributes[name];
      attribute.width = values.size();
      attribute.corner_rows.resize(geometry_.polygons.items.size(), kNone);
      attribute.corner_rows.push_back(attribute.rows());
      for (const double value : values)
        attribute.values.push_back(std::isfinite(value) ? value : 0);
    };
    if (part.HasNormals()) {
      const Vec3 n =
          (NormalMatrix(geometric_.linear()) * ToVec3(part.mNormals[corner])).normalized();
      add(kNormals, {n[0], n[1], n[2]});
    }
    for (unsigned set = 0; set < kMaxUvSets && part.HasTextureCoords(set); ++set) {
      const aiVector3D& uv = part.mTextureCoords[set][corner];
      add(UvSetName(set), {uv.x, 1.0 - uv.y});
    }
    for (unsigned set = 0; part.HasVertexColors(set); ++set) {
      const aiColor4D& c = part.mColors[set][corner];
      add(fmt::format("COLOR_{}", set), {ToLinear(c.r), ToLinear(c.g), ToLinear(c.b), c.a});
    }
  }

  // A vertex without weights stays with the mesh's own node.
  void FillSkinTable() {
    size_t most = 1;
    for (std::vector<Influence>& own : influences_) {
      if (own.empty()) own.push_back({JointAt(node_, Eigen::Affine3d::Identity()), 1});
      most = std::max(most, own.size());
    }
    constexpr size_t kMostInfluences = 32;
    SkinTable& table = geometry_.skin;
    table.width = std::min((most + 3) / 4 * 4, kMostInfluences);
    table.influences.resize(table.width * influences_.size());
    for (size_t i = 0; i < influences_.size(); ++i)
      KeepStrongest(influences_[i],
                    std::span(table.influences).subspan(table.width * i, table.width));
  }

  uint32_t node_;
  Eigen::Affine3d geometric_;
  const Models& models_;
  Notes& notes_;
  Geometry geometry_;
  Skin skin_;
  std::vector<std::string> morph_names_;
  std::vector<const aiAnimMesh*> shapes_;  // of the part at hand
  std::map<uint32_t, uint32_t> joint_of_node_;
  absl::flat_hash_map<std::vector<float>, uint32_t> vertices_;
  std::vector<std::vector<Influence>> influences_;  // by vertex
};

}  // namespace

Status AddMesh(const aiScene& given, uint32_t node, const Models& models, Scene& scene) {
  const aiNode& holder = *models.list[node].node;
  MeshJoiner joiner(node, models, scene.notes);
  for (const unsigned part : std::span(holder.mMeshes, holder.mNumMeshes))
    SM_RETURN_IF_ERROR(joiner.Add(*given.mMeshes[part]));
  const std::vector<std::string> morph_names = joiner.morph_names();
  auto [geometry, skin] = std::move(joiner).Finish();
  if (geometry.polygons.size() == 0) return OkStatus();
  for (uint32_t& material : geometry.polygon_materials) {
    if (scene.appearance.materials.at(material).name == AI_DEFAULT_MATERIAL_NAME) material = kNone;
  }
  scene.nodes[node].mesh = scene.meshes.size();
  SceneMesh& mesh = scene.meshes.emplace_back(MeshOf(std::move(geometry)));
  mesh.name = scene.nodes[node].name;
  mesh.morph_names = morph_names;
  if (skin.joints.empty()) return OkStatus();
  scene.nodes[node].skin = scene.skins.size();
  scene.skins.push_back(std::move(skin));
  return OkStatus();
}

}  // namespace smoothmap::fbx
