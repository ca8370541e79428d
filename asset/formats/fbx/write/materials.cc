#include "asset/formats/fbx/conventions.h"
#include "asset/formats/fbx/write/writing.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// FBX's own property for a map; empty if it has none.
std::string_view PropertyFor(const MaterialMap& map) {
  std::string keyword = KeywordOf(map.statement);
  if (keyword == "map_bump") keyword = "bump";
  if (keyword == "map_kn") keyword = "norm";
  for (const auto& [statement, properties] : kTextureSlots) {
    if (KeywordOf(statement) == keyword) return properties[0];
  }
  return "";
}

// Programs unpack an embedded file under its name, so that has no folder and no other's name.
std::string FileNameOf(const Image& image, size_t number) {
  const std::string_view own =
      std::string_view{image.path}.substr(image.path.find_last_of("/\\") + 1);
  if (image.bytes.empty()) return Printable(image.path);
  const size_t dot = own.rfind('.');
  const std::string_view extension = ImageExtensionOf(image.bytes);
  return PlainWord(fmt::format(
      "{}_{}{}", own.empty() ? "texture" : own.substr(0, dot), number,
      extension.empty() && dot != std::string_view::npos ? own.substr(dot) : extension));
}

class MaterialWriter {
 public:
  explicit MaterialWriter(Writing& writing) : writing_(writing), out_(writing.objects) {}

  void Write(const Material& material) {
    const int64_t id = WriteSettings(material);
    writing_.materials.push_back(id);
    for (const MaterialMap& map : material.maps) {
      const std::string_view property = PropertyFor(map);
      const std::string_view kind =
          ImageExtensionOf(writing_.scene.appearance.images[map.image].bytes);
      if (property.empty() || kind == ".ktx2" || kind == ".webp") {
        writing_.notes.Add("the {} of the material {} is left out: FBX has no such {}",
                           Printable(KeywordOf(map.statement)), Quoted(material.name),
                           property.empty() ? "map" : "kind of image");
        continue;
      }
      writing_.Connect(WriteTexture(map), id, property);
    }
  }

 private:
  int64_t WriteSettings(const Material& material) {
    const auto object =
        writing_.Open("Material", "Material",
                      material.name.empty() ? fmt::format("material{}", writing_.materials.size())
                                            : material.name,
                      "");
    out_.Add("Version", 102);
    out_.Add("ShadingModel", "phong");
    out_.Add("MultiLayer", 0);
    const auto properties = out_.Open("Properties70");
    Vec3 glow = Vec3::Zero();
    for (const std::string& statement : material.statements) {
      for (int c = 0; c < 3 && KeywordOf(statement) == "ke"; ++c)
        glow[c] = NumberAfter(statement, "ke", c).value_or(glow[0]);
    }
    const Vec3 colour(material.colour.data());
    if (FindMap(material, {"map_kd"}) != nullptr && !colour.isOnes())
      writing_.notes.Add(
          "the texture of the material {} is no longer tinted: in FBX it takes the colour's place",
          Quoted(material.name));
    out_.Property("DiffuseColor", "Color", "A", colour);
    out_.Property("DiffuseFactor", "Number", "A", 1.0);
    out_.Property("EmissiveColor", "Color", "A", glow);
    out_.Property("EmissiveFactor", "Number", "A", 1.0);
    out_.Property("TransparentColor", "Color", "A", Vec3(Vec3::Ones()));
    out_.Property("TransparencyFactor", "Number", "A", 1 - material.colour[3]);
    out_.Property("Opacity", "double", "", material.colour[3]);
    out_.Property("ReflectionFactor", "Number", "A", 0.0);  // which some read as metalness
    return object.id;
  }

  int64_t VideoOf(uint32_t number, const std::string& name) {
    if (videos_.contains(number)) return videos_[number];
    const auto video = writing_.Open("Video", "Video", name, "Clip");
    out_.Add("Type", "Clip");
    {
      const auto properties = out_.Open("Properties70");
      out_.Property("Path", "KString", "", name);
    }
    out_.Add("UseMipMap", 0);
    out_.Add("Filename", name);
    out_.Add("RelativeFilename", name);
    if (const std::string& bytes = writing_.scene.appearance.images[number].bytes; !bytes.empty())
      out_.Add("Content", Blob{bytes});
    return videos_[number] = video.id;
  }

  int64_t WriteTexture(const MaterialMap& map) {
    const std::string name = FileNameOf(writing_.scene.appearance.images[map.image], map.image);
    const int64_t video = VideoOf(map.image, name);
    const auto texture = writing_.Open("Texture", "Texture", name, "");
    writing_.Connect(video, texture.id);
    out_.Add("Type", "TextureVideoClip");
    out_.Add("Version", 202);
    out_.Add("FileName", name);
    out_.Add("RelativeFilename", name);
    const auto properties = out_.Open("Properties70");
    const auto option = [&](std::string_view word, double usual) {
      return Vec3(NumberAfter(map.statement, word).value_or(usual),
                  NumberAfter(map.statement, word, 1).value_or(usual), usual);
    };
    out_.Property("UseMaterial", "bool", "", 1);
    out_.Property("Scaling", "Vector", "A", option("-s", 1));
    out_.Property("Translation", "Vector", "A", option("-o", 0));
    for (const char* mode : {"WrapModeU", "WrapModeV"})
      out_.Property(mode, "enum", "", TextureUse::Of(map).tiling[0] == Tiling::kClamp ? 1 : 0);
    return texture.id;
  }

  Writing& writing_;
  Stream& out_;
  std::map<uint32_t, int64_t> videos_;  // by image
};

}  // namespace

void WriteMaterials(Writing& writing) {
  MaterialWriter writer(writing);
  for (const Material& material : writing.scene.appearance.materials) writer.Write(material);
  for (const SceneMesh& mesh : writing.scene.meshes) {
    std::set<bool> kinds;
    for (const Geometry& geometry : mesh.geometries) {
      for (size_t p = 0; p < geometry.polygons.size(); ++p)
        kinds.insert(geometry.MaterialOf(p) == kNone);
    }
    if (kinds.size() > 1) return writer.Write({.name = "default"});
  }
}

}  // namespace smoothmap::fbx
