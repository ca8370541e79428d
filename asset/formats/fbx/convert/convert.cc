#include "asset/formats/fbx/convert/convert.h"

#include <assimp/config.h>

#include <assimp/Importer.hpp>

#include "asset/scene/check.h"
#include "asset/scene/limits.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// From the file's axes and unit to glTF's: x right, y up, z to the front, in metres.
Transform IntoGltfSpace(const aiScene& given) {
  const auto setting = [&](const std::string& key, auto value) {
    if (given.mMetaData != nullptr) given.mMetaData->Get(key, value);
    return value;
  };
  Eigen::Matrix3d axes = Eigen::Matrix3d::Zero();
  int row = 0;
  for (const std::string axis : {"CoordAxis", "UpAxis", "FrontAxis"}) {
    axes(row, std::clamp(setting(axis, row), 0, 2)) = setting(axis + "Sign", 1) < 0 ? -1 : 1;
    ++row;
  }
  if (axes.determinant() == 0) axes.setIdentity();
  const double centimetres = setting("UnitScaleFactor", 1.0F);
  return Transform::NearestTo(Eigen::Affine3d((centimetres > 0 ? centimetres : 1) / 100 * axes));
}

Status AddNodes(const aiScene& given, Models& models, Scene& scene) {
  struct Pending {
    Model model;
    uint32_t parent;
  };
  std::vector<Pending> pending = {{{given.mRootNode, {}, Eigen::Affine3d::Identity()}, kNone}};
  while (!pending.empty()) {
    auto [model, parent] = std::move(pending.back());
    pending.pop_back();
    const aiNode& node = *model.node;
    const std::string name = node.mName.C_Str();
    if (name.find("_$AssimpFbx$_") == std::string::npos || parent == kNone) {
      Eigen::Affine3d local = Eigen::Affine3d::Identity();
      for (const aiNode* helper : model.helpers) local = local * ToAffine(helper->mTransformation);
      const Transform transform =
          parent == kNone ? IntoGltfSpace(given)
                          : Transform::NearestTo(local * ToAffine(node.mTransformation));
      parent = scene.AddNode({.name = name, .transform = transform}, parent);
      SM_RETURN_IF_ERROR(CheckAtMost(scene.nodes.size(), kMaxNodes, "or more nodes"));
      models.by_name.emplace(name, parent);
      models.list.push_back(std::exchange(model, {nullptr, {}, Eigen::Affine3d::Identity()}));
    } else if (name.find("$_Geometric") == std::string::npos) {
      model.helpers.push_back(&node);
    } else if (!name.ends_with("Inverse")) {
      model.geometric = model.geometric * ToAffine(node.mTransformation);
    }
    for (size_t c = node.mNumChildren; c-- > 0;) {
      model.node = node.mChildren[c];
      pending.push_back({model, parent});
    }
  }
  return OkStatus();
}

}  // namespace

Eigen::Affine3d ToAffine(const aiMatrix4x4& matrix) {
  Eigen::Affine3d affine = Eigen::Affine3d::Identity();
  for (unsigned i = 0; i < 12; ++i) affine(i / 4, i % 4) = matrix[i / 4][i % 4];
  return affine;
}

StatusOr<Scene> Convert(std::string_view bytes) {
  Assimp::Importer importer;
  // Without its helper nodes, Assimp loses the animation of any node that has a pivot.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, false);
  // The FBX reader alone: any other might follow a path in the file.
  while (importer.GetImporterCount() > 1) {
    Assimp::BaseImporter* const first = importer.GetImporter(size_t{0});
    importer.UnregisterLoader(first == importer.GetImporter("fbx") ? importer.GetImporter(size_t{1})
                                                                   : first);
  }
  const aiScene* const given = importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, "fbx");
  if (given == nullptr || given->mRootNode == nullptr) {
    return InvalidArgument("it is not FBX of 2011 or later that can be read: {}",
                           Printable(std::string_view(importer.GetErrorString()).substr(0, 300)));
  }
  Scene scene;
  Models models;
  SM_RETURN_IF_ERROR(AddNodes(*given, models, scene));
  AddMaterials(*given, scene);
  for (uint32_t node = 0; node < scene.nodes.size(); ++node)
    SM_RETURN_IF_ERROR(
        At("the mesh " + Quoted(scene.nodes[node].name), AddMesh(*given, node, models, scene)));
  AddAnimations(*given, models, scene);
  if (given->HasCameras() || given->HasLights())
    scene.notes.Add("its cameras and lights are not read");
  SM_RETURN_IF_ERROR(CheckScene(scene));
  return scene;
}

}  // namespace smoothmap::fbx
