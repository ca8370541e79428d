#include <absl/strings/escaping.h>

#include "asset/formats/fbx/read/reading.h"
#include "asset/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

double Fraction(double value) { return value > 0 ? std::min(value, 1.0) : 0; }

// Empty if no statement stands for that property.
std::string_view StatementFor(std::string_view property) {
  property.remove_prefix(property.rfind('|') + 1);
  for (const auto& [statement, properties] : kTextureSlots) {
    if (!property.empty() && std::ranges::count(properties, property) > 0) return statement;
  }
  return "";
}

std::string_view PathOf(const Object& object) {
  for (const char* key : {"RelativeFilename", "FileName", "Filename"}) {
    if (!object[key].Text().empty()) return object[key].Text();
  }
  return "";
}

class MaterialReader {
 public:
  explicit MaterialReader(Reading& reading)
      : reading_(reading), appearance_(reading.scene.appearance) {
    // Of several videos of one file, only one holds it.
    for (const Object& object : reading.objects.all()) {
      if (object.kind == "Video" && HasContent(object))
        embedded_.try_emplace(PathOf(object), &object);
    }
  }

  // `uv_set` is the name of the first set of a mesh that has the material.
  Status Add(const Object& object, std::string_view uv_set) {
    if (!reading_.material_of.try_emplace(&object, appearance_.materials.size()).second)
      return OkStatus();
    SM_RETURN_IF_ERROR(reading_.budget.Pay(sizeof(Material) + object.Price()));
    Material material{.name = object.name};
    for (const auto& [part, property] : object.parts) {
      if (part->kind == "Texture" || part->kind == "LayeredTexture")
        SM_RETURN_IF_ERROR(AddMap(*part, property, uv_set, material));
    }
    const Properties& properties = object.properties;
    const auto colour_of = [&](const std::string& kind, double usual) -> Vec3 {
      return (properties.Real(kind + "Factor", 1) *
              properties.Vector(kind + "Color", Vec3::Constant(usual)))
          .unaryExpr(&Fraction);
    };
    // A texture takes the place of the colour.
    const Vec3 colour = material.hides_colours ? Vec3::Ones() : colour_of("Diffuse", 1);
    const double clearness = properties.Real("TransparencyFactor", 0) *
                             properties.Vector("TransparentColor", Vec3::Zero()).mean();
    material.colour = {colour[0], colour[1], colour[2],
                       Fraction(properties.Real("Opacity", 1 - clearness))};
    if (const Vec3 glow = colour_of("Emissive", 0); !glow.isZero(0))
      material.statements.push_back(fmt::format("Ke {} {} {}", glow[0], glow[1], glow[2]));
    appearance_.materials.push_back(std::move(material));
    return OkStatus();
  }

 private:
  static bool HasContent(const Object& video) { return !video["Content"].Text().empty(); }

  Status AddMap(const Object& given, std::string_view property, std::string_view uv_set,
                Material& material) {
    const std::vector<const Object*> layers =
        given.kind == "Texture" ? std::vector{&given} : given.PartsOf("Texture");
    if (layers.empty()) return OkStatus();
    const Object& texture = *layers[0];
    SM_RETURN_IF_ERROR(reading_.budget.Pay(given.Price() + texture.Price()));
    std::string statement(StatementFor(property));
    const auto is_alike = [&](const MaterialMap& map) {
      return map.statement.starts_with(statement);
    };
    if (!statement.empty() && std::ranges::any_of(material.maps, is_alike)) return OkStatus();
    const std::string_view own_set = texture.properties.Text("UVSet");
    const bool is_read = !statement.empty() && (uv_set.empty() || own_set.empty() ||
                                                own_set == "default" || own_set == uv_set);
    if (!is_read || layers.size() > 1)
      reading_.scene.notes.Add("the material {} has a texture for {} that is not read",
                               Quoted(material.name), Quoted(property));
    if (!is_read) return OkStatus();
    material.hides_colours |= statement == "map_Kd";
    const Vec3 scale = texture.properties.Vector("Scaling", Vec3::Ones());
    const Vec3 shift = texture.properties.Vector("Translation", Vec3::Zero());
    if ((scale != Vec3::Ones() || !shift.isZero(0)) && (scale + shift).allFinite())
      statement += fmt::format(" -s {} {} 1 -o {} {} 0", scale[0], scale[1], shift[0], shift[1]);
    if (texture.properties.Whole("WrapModeU", 0) == 1 &&
        texture.properties.Whole("WrapModeV", 0) == 1)
      statement += " -clamp on";
    SM_ASSIGN_OR_RETURN(const uint32_t image, ImageOf(texture));
    material.maps.push_back({statement, image});
    return OkStatus();
  }

  StatusOr<uint32_t> ImageOf(const Object& texture) {
    const std::vector<const Object*> videos = texture.PartsOf("Video");
    const Object* video = videos.empty() ? nullptr : videos[0];
    std::string_view path = PathOf(texture);
    if (video != nullptr) SM_RETURN_IF_ERROR(reading_.budget.Pay(video->Price()));
    if (video != nullptr && (path.empty() || HasContent(*video))) path = PathOf(*video);
    if (video == nullptr || !HasContent(*video))
      video = embedded_.contains(path) ? embedded_[path] : nullptr;
    SM_RETURN_IF_ERROR(reading_.budget.Pay(3 * path.size()));
    const auto [entry, is_new] =
        images_.try_emplace(std::pair(video, path), appearance_.images.size());
    if (!is_new) return entry->second;
    Image& image = appearance_.images.emplace_back();
    image.path = FromWindows1252(path);
    if (video == nullptr) return entry->second;
    const Record& content = (*video)["Content"];
    for (size_t piece = 0; piece < content.values.size(); ++piece) {
      const std::string_view text = content.Text(piece);
      SM_RETURN_IF_ERROR(reading_.budget.Pay(2 * text.size()));
      std::string bytes;
      if (reading_.objects.is_text() && !absl::Base64Unescape({text.data(), text.size()}, &bytes))
        return InvalidArgument("{}: its Content is not base64", video->Title());
      image.bytes += reading_.objects.is_text() ? std::string_view{bytes} : text;
    }
    return entry->second;
  }

  Reading& reading_;
  Appearance& appearance_;
  absl::flat_hash_map<std::string_view, const Object*> embedded_;  // by path
  absl::flat_hash_map<std::pair<const Object*, std::string_view>, uint32_t> images_;
};

// Empty if there is only one, which any name then means.
std::string_view FirstOfSeveralUvSets(const Object& model) {
  const std::vector<const Object*> meshes = model.PartsOf("Geometry", "Mesh");
  if (meshes.empty() ||
      std::ranges::count(meshes[0]->record->children, "LayerElementUV", &Record::name) < 2)
    return "";
  return (*meshes[0])["LayerElementUV"]["Name"].Text();
}

}  // namespace

Status ReadMaterials(Reading& reading) {
  MaterialReader reader(reading);
  for (const Model& model : reading.models) {
    for (const Object* mesh : model.object->PartsOf("Geometry"))
      SM_RETURN_IF_ERROR(reading.budget.Pay(mesh->Price()));
    const std::string_view uv_set = FirstOfSeveralUvSets(*model.object);
    for (const Object* material : model.object->PartsOf("Material"))
      SM_RETURN_IF_ERROR(reader.Add(*material, uv_set));
  }
  return OkStatus();
}

}  // namespace smoothmap::fbx
