// From the bytes of any known format to an asset. Whatever else a file names comes through the
// caller, so this layer opens no path.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "asset/scene/allowance.h"
#include "asset/scene/asset.h"
#include "core/base/stop.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {

// The most memory that reading a byte of text takes: two can be a corner, and so a triangle.
inline constexpr size_t kMostTextExpansion = 32;

struct Surroundings {
  // Reads a file that the mesh file names, by a path from its folder. Without it, a glTF that names
  // one is refused, and other formats go without.
  std::function<StatusOr<std::string>(const std::string& path)> load;
  Allowance allowance = {};
  StopCheck stop = {};
  bool may_have_only_clips = false;
};

// The format is told by the content, or else by the extension of `name`. Refuses one with no faces.
StatusOr<Asset> ParseAsset(const std::string& name, std::string_view bytes,
                           const Surroundings& surroundings);

// Reads the material and image files that the scene names. One that is missing becomes a note,
// since the geometry and UVs are still good.
void LoadMaterialFiles(Scene& scene, const Surroundings& surroundings);

// A mesh file, with the way to the files that it names.
struct ModelFile {
  std::string name;
  std::shared_ptr<const std::string> bytes;
  Surroundings surroundings;
};

// ParseAsset, and then LoadMaterialFiles.
StatusOr<Asset> ParseModel(const ModelFile& file);

// For an OBJ without faces. Unlike the other formats, it cannot show that it was cut short.
void NoteIfCloud(const std::string& name, const Mesh& mesh, Notes& notes);

// Puts the file's name in place of a "source" or "target" that opens the message.
Status NamingFiles(const Status& status, const Both<std::string>& names);

// In lower case, with its dot.
std::string ExtensionOf(const std::string& name);

}  // namespace smoothmap
