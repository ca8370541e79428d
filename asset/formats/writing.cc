#include "asset/formats/writing.h"

#include <algorithm>
#include <filesystem>

#include "asset/formats/fbx/fbx.h"
#include "asset/formats/gltf/gltf.h"
#include "asset/formats/obj/obj.h"
#include "asset/formats/ply/ply.h"
#include "asset/formats/reading.h"
#include "asset/materials/translate.h"
#include "asset/scene/vrm.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// The files beside a mesh are named after it, never after anything that an input says.
class Companions {
 public:
  Companions(const std::string& name, const Appearance& appearance)
      : image_files(appearance.images.size()),
        stem_(PlainWord(std::filesystem::path(name).stem().string())),
        appearance_(appearance) {}

  // These return the name that the mesh file should use; empty for an image that was not read.
  std::string Add(const std::string& ending, std::string content) {
    return files.emplace_back(NamedFile{stem_ + ending, std::move(content)}).name;
  }
  std::string AddImage(size_t index) {
    const Image& image = appearance_.images[index];
    std::string extension(ImageExtensionOf(image.bytes));
    if (extension.empty()) extension = PlainWord(ExtensionOf(image.path));
    if (!image_files[index].empty() || image.bytes.empty() || extension.empty())
      return image_files[index];
    return image_files[index] = Add(fmt::format("_texture{}{}", index, extension), image.bytes);
  }

  std::vector<NamedFile> files;
  std::vector<std::string> image_files;

 private:
  std::string stem_;
  const Appearance& appearance_;
};

void NoteWhatIsFlattened(const Asset& asset, Notes& notes) {
  std::set<std::string> attributes;
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    const Node& node = asset.scene.nodes[instance.node];
    if (node.skin != kNone || !asset.scene.animations.empty()) notes.Add(kNoRigNote);
    if (!geometry.targets.empty()) notes.Add(kNoMorphsNote);
    for (const auto& [name, attribute] : geometry.attributes) attributes.insert(name);
    const auto has_strokes = [](const Primitive& primitive) {
      return primitive.strokes.has_value();
    };
    if (instance.geometry == 0 && !asset.mesh.triangles.empty() &&
        std::ranges::any_of(asset.scene.meshes[node.mesh].primitives, has_strokes))
      notes.Add("lines and points are left out; write GLB to keep them");
  }
  for (const std::string& held : {std::string(kNormals), std::string(kVertexColours), UvSetName(0)})
    attributes.erase(held);
  if (attributes.empty()) return;
  notes.Add("OBJ and PLY hold one UV set, normals and colours, but not {}; write GLB to keep them",
            Listed(std::vector(attributes.begin(), attributes.end())));
}

Geometry FlatWithLooks(const Asset& asset) {
  std::vector<std::string> names = {kNormals, kVertexColours};
  for (size_t set = 0; set < asset.UvSetCount(); ++set) names.push_back(UvSetName(set));
  return asset.Flat(names);
}

std::string ObjWithMaterials(Asset& asset, Companions& companions, Notes& notes,
                             const StopCheck& stop) {
  Appearance& appearance = asset.scene.appearance;
  Geometry flat = FlatWithLooks(asset);
  if (appearance.materials.empty()) return FormatObj(flat, {}, "", stop);
  ApplyTextureUses(TranslateToMtl(appearance, notes), flat);
  for (const Material& material : appearance.materials) {
    for (const MaterialMap& map : material.maps) companions.AddImage(map.image);
  }
  return FormatObj(flat, appearance,
                   companions.Add(".mtl", FormatMtl(appearance, companions.image_files)), stop);
}

std::string PlyWithTextures(Asset& asset, Companions& companions, Notes& notes) {
  Appearance& appearance = asset.scene.appearance;
  Geometry flat = FlatWithLooks(asset);
  std::vector<TextureUse> uses = TranslateToMtl(appearance, notes);
  std::vector<std::string> files;
  std::vector<uint32_t> numbers(uses.size(), kNone);
  for (const uint32_t m : asset.ShownMaterials()) {
    const Material& material = appearance.materials[m];
    const MaterialMap* const map = FindMap(material, {"map_kd"});
    if (map == nullptr || material.maps.size() > 1 || material.colour != Colour{1, 1, 1, 1})
      notes.Add(
          "of a material, PLY holds only the colour's texture; write OBJ or GLB to keep the rest");
    const std::string file = map == nullptr ? "" : companions.AddImage(map->image);
    if (file.empty()) continue;
    uses[m].transform = TextureUse::Of(*map).transform * uses[m].transform;
    numbers[m] = std::ranges::find(files, file) - files.begin();
    if (numbers[m] == files.size()) files.push_back(file);
  }
  ApplyTextureUses(uses, flat);
  for (uint32_t& material : flat.polygon_materials)
    material = material == kNone ? kNone : numbers[material];
  return FormatPly(flat, files);
}

}  // namespace

bool HoldsARig(std::string_view extension) {
  return extension == ".glb" || extension == ".vrm" || extension == ".fbx";
}

Status CheckMeshOutput(const std::string& name) {
  const std::string extension = ExtensionOf(name);
  if (extension == ".obj" || extension == ".ply" || HoldsARig(extension)) return OkStatus();
  return InvalidArgument("{}: the extension is {}, must be .obj, .ply, .glb, .vrm or .fbx",
                         Printable(name), Quoted(extension));
}

StatusOr<std::vector<NamedFile>> FormatAsset(Asset asset, const std::string& name, Notes& notes,
                                             const StopCheck& stop) {
  SM_RETURN_IF_ERROR(CheckMeshOutput(name));
  const std::string extension = ExtensionOf(name);
  Companions companions(name, asset.scene.appearance);
  StatusOr<std::string> content;
  if (extension == ".vrm") SM_RETURN_IF_ERROR(At(Printable(name), CheckAvatar(asset, notes)));
  if (extension == ".fbx" && asset.mesh.triangles.empty())
    return InvalidArgument("{}: FBX holds no point cloud; write PLY or GLB", Printable(name));
  if (HoldsARig(extension)) {
    asset.mesh = {};
    content = (extension == ".fbx" ? FormatFbx : FormatGlb)(std::move(asset.scene), notes, stop);
    SM_RETURN_IF_ERROR(At(Printable(name), content.status()));
  } else {
    NoteWhatIsFlattened(asset, notes);
    content = extension == ".obj" ? ObjWithMaterials(asset, companions, notes, stop)
                                  : PlyWithTextures(asset, companions, notes);
  }
  SM_RETURN_IF_ERROR(CheckStop(stop));
  // Last, so that whoever waits for the mesh finds its companions in place.
  companions.files.push_back({name, *std::move(content)});
  return std::move(companions.files);
}

}  // namespace smoothmap
