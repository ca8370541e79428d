// From the bytes of any known format to an asset. Whatever else a file names comes through the
// caller, so this layer opens no path.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "asset/scene/asset.h"

namespace smoothmap {

struct Surroundings {
  // Reads a file that the mesh file names, by a path from its folder.
  std::function<StatusOr<std::string>(const std::string& path)> load;
  // Without it, FBX is refused.
  std::function<StatusOr<Scene>(std::string_view bytes)> parse_fbx;
};

// The format is told by the content, or else by the extension of `name`. Refuses one with no faces.
StatusOr<Asset> ParseAsset(const std::string& name, std::string_view bytes,
                           const Surroundings& surroundings);

// Reads the material and image files that the scene names. One that is missing becomes a note,
// since the geometry and UVs are still good.
void LoadMaterialFiles(Scene& scene, const Surroundings& surroundings);

// In lower case, with its dot.
std::string ExtensionOf(const std::string& name);

}  // namespace smoothmap
