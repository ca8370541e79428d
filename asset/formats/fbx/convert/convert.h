// FBX through Assimp. Only smoothmap-fbx links this: Assimp is slow to load, and a damaged file can
// crash it.
#pragma once

#include <assimp/scene.h>

#include <map>
#include <string>
#include <string_view>

#include "asset/scene/scene.h"

namespace smoothmap::fbx {

// In metres, with y up. Texture files are named, not read.
StatusOr<Scene> Convert(std::string_view bytes);

// One of the file's own nodes. Assimp spreads its pivots and offsets over helper nodes above it.
struct Model {
  const aiNode* node;
  std::vector<const aiNode*> helpers;  // from the top down
  Eigen::Affine3d geometric;           // moves its mesh, but not its children
};

// Beside the scene's nodes.
struct Models {
  std::vector<Model> list;
  std::map<std::string, uint32_t> by_name;
};

Eigen::Affine3d ToAffine(const aiMatrix4x4& matrix);

Status AddMesh(const aiScene& given, uint32_t node, const Models& models, Scene& scene);
void AddMaterials(const aiScene& given, Scene& scene);
void AddAnimations(const aiScene& given, const Models& models, Scene& scene);

}  // namespace smoothmap::fbx
