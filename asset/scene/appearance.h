#pragma once

#include <absl/functional/function_ref.h>

#include <string>
#include <string_view>
#include <vector>

#include "asset/scene/colour.h"
#include "asset/scene/json.h"
#include "core/base/index_lists.h"

namespace smoothmap {

// A picture file, which is passed on as it is wherever it can be.
struct Image {
  std::string path;   // as the mesh file names it; empty if embedded
  std::string bytes;  // none if it could not be read
  Json rest = Json::object();
};

// "map_Kd -s 2 2 1 skin.png" in an MTL file.
struct MaterialMap {
  std::string statement;  // up to the file's name
  uint32_t image;
};

// In the terms of its own format, so that it can be written back whole. asset/materials translates.
struct Material {  // NOLINT(bugprone-exception-escape): a null Json cannot throw
  std::string name;
  // From glTF: the material as it was read. Null for the other formats, which use MTL's terms.
  Json gltf = nullptr;
  Colour colour = {1, 1, 1, 1};
  std::vector<std::string> statements = {};  // beside Kd, d and the maps
  std::vector<MaterialMap> maps = {};
  // In glTF vertex colours tint a material. Elsewhere they are another look, which a texture hides.
  bool hides_colours = false;

  bool is_gltf() const { return !gltf.is_null(); }
};

struct Appearance {
  std::vector<Material> materials;
  std::vector<Image> images;
  std::vector<Json> textures;  // these two as in glTF, for its materials
  std::vector<Json> samplers;
  std::vector<std::string> material_files;  // OBJ's mtllib lines
};

// Calls keep(role, use) for each "...Texture" object of a glTF material, also in its extensions,
// and removes those for which it returns false.
void FilterTextureUses(Json& material, absl::FunctionRef<bool(const std::string&, Json&)> keep);

// Calls visit(index) for a glTF texture's image, and for those in its extensions.
void ForEachImageOf(Json& texture, absl::FunctionRef<void(Json&)> visit);

// Adds `more` after what `appearance` has, and returns the number of its first material.
uint32_t Append(Appearance more, Appearance& appearance);

}  // namespace smoothmap
