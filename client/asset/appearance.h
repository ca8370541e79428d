#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/index_lists.h"

namespace smoothmap {

using Colour = std::array<float, 4>;  // red, green, blue and alpha, from 0 to 1

// A picture file, which is passed on and never decoded.
struct Image {
  std::string path;  // as the mesh file names it; empty if embedded
  std::string bytes;

  // ".png" or ".jpg" by its content, which are all that glTF allows; or else empty.
  std::string_view WebExtension() const {
    if (bytes.starts_with("\x89PNG\r\n\x1a\n")) return ".png";
    return bytes.starts_with("\xff\xd8\xff") ? ".jpg" : "";
  }
};

struct Material {
  std::string name;
  Colour colour = {1, 1, 1, 1};
  uint32_t colour_image = kNone;

  // From an MTL file: its other statements, and its maps as (statement up to the file, image).
  std::vector<std::string> statements;
  std::vector<std::pair<std::string, uint32_t>> maps;
};

struct Appearance {
  std::vector<Material> materials;
  std::vector<Image> images;                // one that could not be read has no bytes
  std::vector<std::string> material_files;  // as an OBJ names them
  // From a glTF file: its materials, textures and samplers as JSON, to be written back whole.
  std::string gltf;
};

}  // namespace smoothmap
