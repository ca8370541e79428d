#include <assimp/material.h>

#include "asset/formats/fbx/convert/convert.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// The MTL statement for a kind of texture; null if there is none.
const char* StatementFor(aiTextureType type) {
  switch (type) {
    case aiTextureType_DIFFUSE:
    case aiTextureType_BASE_COLOR:
      return "map_Kd";
    case aiTextureType_EMISSIVE:
    case aiTextureType_EMISSION_COLOR:
      return "map_Ke";
    case aiTextureType_NORMALS:
    case aiTextureType_NORMAL_CAMERA:
      return "norm";
    case aiTextureType_HEIGHT:
      return "bump";
    case aiTextureType_OPACITY:
      return "map_d";
    case aiTextureType_SPECULAR:
      return "map_Ks";
    case aiTextureType_METALNESS:
      return "map_Pm";
    case aiTextureType_DIFFUSE_ROUGHNESS:
      return "map_Pr";
    default:
      return nullptr;
  }
}

double Share(double value) { return value > 0 ? std::min(value, 1.0) : 0; }

class MaterialConverter {
 public:
  MaterialConverter(const aiScene& given, Scene& scene) : given_(given), scene_(scene) {}

  void Add(const aiMaterial& given) {
    Material material{.name = given.GetName().C_Str()};
    for (int type = aiTextureType_DIFFUSE; type <= AI_TEXTURE_TYPE_MAX; ++type)
      AddMap(given, static_cast<aiTextureType>(type), material);
    // In FBX a texture takes the place of the colour.
    aiColor3D colour(1, 1, 1);
    if (!material.hides_colours) given.Get(AI_MATKEY_COLOR_DIFFUSE, colour);
    float opacity = 1;
    given.Get(AI_MATKEY_OPACITY, opacity);
    material.colour = {Share(colour.r), Share(colour.g), Share(colour.b), Share(opacity)};
    if (aiColor3D glow; given.Get(AI_MATKEY_COLOR_EMISSIVE, glow) == AI_SUCCESS && !glow.IsBlack())
      material.statements.push_back(
          fmt::format("Ke {} {} {}", Share(glow.r), Share(glow.g), Share(glow.b)));
    scene_.appearance.materials.push_back(std::move(material));
  }

 private:
  void AddMap(const aiMaterial& given, aiTextureType type, Material& material) {
    aiString path;
    int set = 0;
    if (given.GetTexture(type, 0, &path) != AI_SUCCESS) return;
    given.Get(AI_MATKEY_UVWSRC(type, 0), set);
    if (StatementFor(type) == nullptr || set > 0 || given.GetTextureCount(type) > 1) {
      scene_.notes.Add("the material {} has a {} texture that is not read", Quoted(material.name),
                       aiTextureTypeToString(type));
    }
    if (StatementFor(type) == nullptr || set > 0) return;
    std::string statement = StatementFor(type);
    material.hides_colours |= statement == "map_Kd";
    aiUVTransform laid;
    given.Get(AI_MATKEY_UVTRANSFORM(type, 0), laid);
    if (laid.mScaling != aiVector2D(1, 1) || laid.mTranslation != aiVector2D(0, 0)) {
      statement += fmt::format(" -s {} {} 1 -o {} {} 0", laid.mScaling.x, laid.mScaling.y,
                               laid.mTranslation.x, laid.mTranslation.y);
    }
    material.maps.push_back({statement, ImageAt(path.C_Str())});
  }

  uint32_t ImageAt(const std::string& path) {
    std::vector<Image>& images = scene_.appearance.images;
    const auto [entry, is_new] = image_at_.try_emplace(path, images.size());
    if (!is_new) return entry->second;
    Image& image = images.emplace_back();
    image.path = path;
    const aiTexture* const embedded = given_.GetEmbeddedTexture(path.c_str());
    if (embedded != nullptr && embedded->mHeight == 0 && embedded->pcData != nullptr) {
      image.bytes.assign(reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth);
      image.path = embedded->mFilename.C_Str();
    }
    return entry->second;
  }

  const aiScene& given_;
  Scene& scene_;
  std::map<std::string, uint32_t> image_at_;
};

}  // namespace

void AddMaterials(const aiScene& given, Scene& scene) {
  MaterialConverter converter(given, scene);
  for (const aiMaterial* material : std::span(given.mMaterials, given.mNumMaterials))
    converter.Add(*material);
}

}  // namespace smoothmap::fbx
