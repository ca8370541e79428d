#include <filesystem>

#include "client/formats/writers.h"
#include "client/gltf/gltf.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// The files beside a mesh are named after it, never after anything that an input says.
class Companions {
 public:
  explicit Companions(const std::string& path)
      : path_(path), stem_(PlainWord(path_.stem().string())) {}

  // Returns the name that the mesh file should use.
  std::string Add(const std::string& ending, std::string content) {
    files.push_back(
        {std::filesystem::path(path_).replace_filename(stem_ + ending), std::move(content)});
    return stem_ + ending;
  }

  std::string AddImage(const Appearance& appearance, size_t index) {
    const Image& image = appearance.images[index];
    const std::string extension =
        image.WebExtension().empty() ? ExtensionOf(image.path) : std::string(image.WebExtension());
    if (image.bytes.empty() || extension.empty()) return "";
    return Add(fmt::format("_texture{}{}", index, extension), image.bytes);
  }

  std::vector<OutputFile> files;

 private:
  std::filesystem::path path_;
  std::string stem_;
};

std::string ObjWithMaterials(const Asset& asset, Companions& companions) {
  if (asset.appearance.materials.empty()) return FormatObj(asset);
  std::vector<std::string> image_files(asset.appearance.images.size());
  for (const Material& material : asset.appearance.materials) {
    std::vector<uint32_t> used = {material.colour_image};
    for (const auto& [statement, image] : material.maps) used.push_back(image);
    for (const uint32_t image : used) {
      if (image != kNone && image_files[image].empty())
        image_files[image] = companions.AddImage(asset.appearance, image);
    }
  }
  return FormatObj(asset, companions.Add(".mtl", FormatMtl(asset.appearance, image_files)));
}

std::string PlyWithTexture(const Asset& asset, Companions& companions,
                           std::vector<std::string>& notes) {
  const std::vector<Material>& materials = asset.appearance.materials;
  if (materials.size() > 1)
    notes.emplace_back("PLY holds one texture and no materials; write OBJ or GLB to keep them all");
  for (const Material& material : materials) {
    if (material.colour_image != kNone)
      return FormatPly(asset, companions.AddImage(asset.appearance, material.colour_image));
  }
  return FormatPly(asset);
}

}  // namespace

Status CheckMeshOutput(const std::string& path) {
  const std::string extension = ExtensionOf(path);
  if (extension == ".obj" || extension == ".ply" || extension == ".glb") return OkStatus();
  return InvalidArgument("{}: the extension is {}, must be .obj, .ply or .glb", Printable(path),
                         Quoted(extension));
}

StatusOr<std::vector<OutputFile>> FilesOf(const Asset& asset, const std::string& path,
                                          std::vector<std::string>& notes) {
  SM_RETURN_IF_ERROR(CheckMeshOutput(path));
  const std::string extension = ExtensionOf(path);
  Companions companions(path);
  StatusOr<std::string> content;
  if (extension == ".glb") {
    content = FormatGlb(asset, notes);
    SM_RETURN_IF_ERROR(At(Printable(path), content.status()));
  } else {
    content = extension == ".obj" ? ObjWithMaterials(asset, companions)
                                  : PlyWithTexture(asset, companions, notes);
    if (!asset.rig.skin.empty() || !asset.rig.morphs.empty()) {
      notes.emplace_back("OBJ and PLY hold no skin or morph targets; write GLB to keep them");
    }
  }
  // Last, so that whoever waits for the mesh finds its companions in place.
  companions.files.push_back({path, *std::move(content)});
  return std::move(companions.files);
}

}  // namespace smoothmap
