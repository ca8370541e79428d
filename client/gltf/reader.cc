#include <algorithm>
#include <map>

#include "client/gltf/rig_reader.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap {
namespace gltf {
namespace {

// Extensions for materials, textures and lights leave the geometry readable.
void CheckRequiredExtensions(const Json& json) {
  for (const Json& extension : ListIn(json, "extensionsRequired")) {
    const std::string name = extension;
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    if (name == "KHR_mesh_quantization" || has("_materials_") || has("_texture_") ||
        has("_lights_"))
      continue;
    Refuse("the extension {} is not read; export glTF without it{}", Quoted(name),
           has("compression") ? ", that is, uncompressed" : "");
  }
}

// The vertex, counted within its primitive, at each corner of each triangle.
std::vector<uint32_t> TriangleCorners(Document& document, const Json& primitive,
                                      size_t vertex_count) {
  std::vector<uint32_t> indices;
  if (primitive.contains("indices")) {
    for (const double index : document.Accessor(primitive["indices"], 1, 1).values) {
      if (index < 0 || index >= static_cast<double>(vertex_count)) {
        Refuse("index {} is {}, must be below the vertex count {}", indices.size(), index,
               vertex_count);
      }
      indices.push_back(static_cast<uint32_t>(index));
    }
  } else {
    document.Spend(vertex_count);
    indices = Iota(vertex_count);
  }
  const size_t mode = CountIn(primitive, "mode", kTriangles);
  if (mode == kTriangles) {
    if (indices.size() % 3 != 0)
      Refuse("it has {} corners, must have a multiple of 3", indices.size());
    return indices;
  }
  std::vector<uint32_t> corners;
  for (size_t i = 0; i + 2 < indices.size(); ++i) {
    if (mode == kTriangleStrip)
      corners.insert(corners.end(), {indices[i], indices[i + 1 + i % 2], indices[i + 2 - i % 2]});
    if (mode == kTriangleFan)
      corners.insert(corners.end(), {indices[i + 1], indices[i + 2], indices[0]});
  }
  return corners;
}

void Check(const Status& status) {
  if (!status.ok()) Refuse("{}", MessageOf(status));
}

class AssetReader {
 public:
  explicit AssetReader(Document& document)
      : document_(document), scene_(document), rig_(document, scene_, asset_.rig) {}

  Asset Read() {
    for (const uint32_t node : scene_.shown) {
      const Json& json = document_.json()["nodes"][node];
      if (!json.contains("mesh")) continue;
      // A skinned mesh is placed by its joints, and so is taken as it was bound.
      AddMesh(node, json["mesh"],
              json.contains("skin") ? Eigen::Affine3d::Identity() : scene_.worlds[node]);
    }
    if (scene_.parents.empty()) {
      for (size_t mesh = 0; mesh < ListIn(document_.json(), "meshes").size(); ++mesh) {
        AddMesh(kNone, mesh, Eigen::Affine3d::Identity());
      }
    }
    if (!asset_.uvs.empty()) {
      asset_.uvs.resize(asset_.vertex_count(), Uv{0, 0});
      asset_.corner_uvs = asset_.polygons.items;
    }
    if (!asset_.colours.empty()) asset_.colours.resize(asset_.vertex_count(), Colour{1, 1, 1, 1});
    rig_.Finish(asset_.vertex_count());
    ReadImages();
    ReadMaterials();
    return std::move(asset_);
  }

 private:
  void AddMesh(uint32_t node, const Json& index, const Eigen::Affine3d& world) {
    const Json& mesh = document_.Item("meshes", index);
    std::map<std::string, std::pair<size_t, size_t>> shared;  // attributes: first vertex, count
    size_t place = 0;
    try {
      for (const Json& primitive : ListIn(mesh, "primitives")) {
        document_.Spend(100);
        const Json& attributes = ObjectIn(primitive, "attributes");
        if (attributes.contains("POSITION")) {
          const auto [entry, is_new] =
              shared.try_emplace(attributes.dump(), asset_.vertex_count(), 0);
          auto& [first, count] = entry->second;
          if (is_new) {
            count = AddVertices(attributes, world);
            rig_.AddVertices(node, mesh, primitive, first, count, world.linear());
          }
          AddTriangles(primitive, first, count, world.linear().determinant() < 0);
        }
        ++place;
      }
    } catch (const std::invalid_argument& error) {
      Refuse("meshes[{}].primitives[{}]: {}", index.dump(), place, error.what());
    }
  }

  AccessorValues Attribute(const Json& index, size_t least_width, size_t greatest_width,
                           size_t count) {
    AccessorValues values = document_.Accessor(index, least_width, greatest_width);
    if (values.count() != count)
      Refuse("accessors[{}] has {} elements, but POSITION has {}", index.dump(), values.count(),
             count);
    return values;
  }

  size_t AddVertices(const Json& attributes, const Eigen::Affine3d& world) {
    const size_t first = asset_.vertex_count();
    const size_t count = CountIn(document_.Item("accessors", attributes["POSITION"]), "count", 0);
    Check(CheckCounts(first + count, 0));
    const AccessorValues positions = document_.Accessor(attributes["POSITION"], 3, 3);
    for (size_t i = 0; i < count; ++i) {
      for (const double value : Vec3(world * Vec3(positions[i]))) {
        if (!(std::abs(value) <= kMaxCoordinate))
          Refuse("its node moves vertex {} to {}, must be within ±{}", i, value, kMaxCoordinate);
        asset_.positions.push_back(value);
      }
    }
    if (attributes.contains("TEXCOORD_0")) {
      const AccessorValues uvs = Attribute(attributes["TEXCOORD_0"], 2, 2, count);
      asset_.uvs.resize(first, Uv{0, 0});
      for (size_t i = 0; i < count; ++i)
        asset_.uvs.push_back({static_cast<float>(uvs[i][0]), static_cast<float>(1 - uvs[i][1])});
    }
    if (attributes.contains("COLOR_0")) {
      const AccessorValues colours = Attribute(attributes["COLOR_0"], 3, 4, count);
      asset_.colours.resize(first + count, Colour{1, 1, 1, 1});
      for (size_t i = 0; i < colours.values.size(); ++i) {
        const auto value = static_cast<float>(std::clamp(colours.values[i], 0.0, 1.0));
        const size_t channel = i % colours.width;
        asset_.colours[first + i / colours.width][channel] = channel < 3 ? ToSrgb(value) : value;
      }
    }
    return count;
  }

  void AddTriangles(const Json& primitive, size_t first, size_t count, bool mirrored) {
    const std::vector<uint32_t> corners = TriangleCorners(document_, primitive, count);
    for (size_t i = 0; i < corners.size(); i += 3) {
      for (size_t c = 0; c < 3; ++c)
        asset_.polygons.items.push_back(first + corners[i + (mirrored ? (3 - c) % 3 : c)]);
      Check(asset_.EndPolygon());
    }
    if (ListIn(document_.json(), "materials").empty()) return;
    asset_.polygon_materials.resize(asset_.polygons.size(),
                                    primitive.contains("material")
                                        ? document_.IndexIn("materials", primitive["material"])
                                        : kNone);
  }

  void ReadImages() {
    for (const Json& json : ListIn(document_.json(), "images")) {
      Image& image = asset_.appearance.images.emplace_back();
      if (json.contains("bufferView")) {
        const std::string_view bytes = document_.BufferView(json["bufferView"]);
        document_.Spend(bytes.size());
        image.bytes = bytes;
        continue;
      }
      try {
        const std::string uri = json.value("uri", "");
        const std::optional<std::string> embedded = DecodeDataUri(uri);
        image = embedded.has_value() ? Image{"", *embedded} : Image{UriPath(uri), ""};
      } catch (const std::invalid_argument& error) {
        asset_.notes.emplace_back(error.what());  // the geometry is still good
      }
    }
  }

  void ReadMaterials() {
    const Json& json = document_.json();
    for (const Json& given : ListIn(json, "materials")) {
      Material& material = asset_.appearance.materials.emplace_back();
      material.name = given.value("name", "");
      const Json& pbr = ObjectIn(given, "pbrMetallicRoughness");
      const Json& factor = ListIn(pbr, "baseColorFactor");
      for (size_t c = 0; c < std::min<size_t>(factor.size(), 4); ++c) {
        material.colour[c] = static_cast<float>(std::clamp(factor[c].get<double>(), 0.0, 1.0));
      }
      if (!pbr.contains("baseColorTexture")) continue;
      const Json& texture = document_.Item("textures", pbr["baseColorTexture"].at("index"));
      if (texture.contains("source"))
        material.colour_image = document_.IndexIn("images", texture["source"]);
    }
    Json kept = {{"copyright", ObjectIn(json, "asset").value("copyright", "")}};
    for (const char* key : {"materials", "textures", "samplers"}) kept[key] = ListIn(json, key);
    asset_.appearance.gltf = kept.dump();
  }

  Document& document_;
  Scene scene_;
  Asset asset_;
  RigReader rig_;
};

}  // namespace
}  // namespace gltf

StatusOr<Asset> ParseGltf(std::string_view bytes, const UriLoader& load) try {
  gltf::Document document(bytes, load);
  gltf::CheckRequiredExtensions(document.json());
  return gltf::AssetReader(document).Read();
} catch (const std::invalid_argument& error) {
  return InvalidArgument("{}", Printable(error.what()));
} catch (const gltf::Json::exception& error) {
  const std::string_view what = error.what();  // "[json.exception.kind.number] cause"
  return InvalidArgument("its JSON is not valid glTF: {}",
                         Printable(what.substr(what.find(' ') + 1, 300)));
}

}  // namespace smoothmap
