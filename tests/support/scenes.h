// Small scenes, and short ways to look into them.
#pragma once

#include <map>

#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "tests/support/matchers.h"
#include "tests/support/samples.h"

namespace smoothmap::test {

using NamedTexts = std::map<std::string, std::string>;

inline Asset Shown(StatusOr<Scene> scene) { return Must(Asset::Of(Must(std::move(scene)))); }

// With its material files, which come from `beside`.
inline StatusOr<Asset> FromText(const std::string& name, const std::string& bytes,
                                const NamedTexts& beside = {}) {
  const auto load = [&](const std::string& path) -> StatusOr<std::string> {
    if (beside.contains(path)) return beside.at(path);
    return InvalidArgument("no file {}", path);
  };
  StatusOr<Asset> asset = ParseAsset(name, bytes, {load, {}});
  if (asset.ok()) LoadMaterialFiles(asset->scene, {load, {}});
  return asset;
}

// The sample box, with some values replaced; each key is a JSON pointer.
inline StatusOr<Asset> BoxWith(const NamedTexts& changes, const NamedTexts& beside = {}) {
  Json json = Json::parse(Sample("box.gltf"));
  for (const auto& [pointer, value] : changes)
    json[Json::json_pointer(pointer)] = Json::parse(value);
  return FromText("box.gltf", json.dump(), beside);
}

inline std::vector<NamedFile> Written(const Asset& asset, const std::string& name,
                                      Notes* notes = nullptr) {
  Notes unread;
  return Must(FormatAsset(asset, name, notes != nullptr ? *notes : unread));
}

inline Asset Reread(const Asset& asset, const std::string& name, Notes* notes = nullptr) {
  NamedTexts files;
  for (const NamedFile& file : Written(asset, name, notes)) files[file.name] = file.content;
  return Must(FromText(name, files[name], files));
}

// At the last key of the first animation.
inline Mesh Played(Scene scene) {
  for (const Channel& channel : scene.animations.at(0).channels) {
    Node& node = scene.nodes[channel.node];
    const std::vector<double> last(channel.keys.values.end() - channel.keys.width(),
                                   channel.keys.values.end());
    if (channel.path == Channel::kTranslation) node.transform.translation = Vec3(last.data());
    if (channel.path == Channel::kRotation)
      node.transform.rotation = Eigen::Quaterniond(last.data());
    if (channel.path == Channel::kWeights) node.weights = last;
  }
  return Shown(scene).mesh;
}

inline const Geometry& First(const Asset& asset) { return asset.GeometryOf(asset.instances[0]); }

// In sRGB.
inline std::array<float, 4> ColourAt(const Asset& asset, size_t vertex) {
  const std::span<const double> linear = (*First(asset).Find(kVertexColours))[vertex];
  std::array<float, 4> colour{};
  for (size_t c = 0; c < 4; ++c)
    colour[c] = static_cast<float>(c < 3 ? ToSrgb(linear[c]) : linear[c]);
  return colour;
}

inline std::vector<double> UvAt(const Asset& asset, size_t corner, size_t set = 0) {
  const Attribute& uvs = *First(asset).Find(UvSetName(set));
  const std::span<const double> uv = uvs[uvs.RowAt(First(asset).polygons, corner)];
  return {uv.begin(), uv.end()};
}

inline auto Near(const std::vector<double>& values, double tolerance = 1e-5) {
  return testing::Pointwise(testing::DoubleNear(tolerance), values);
}

inline auto Says(const std::string& words) { return testing::Contains(HasSubstr(words)); }

}  // namespace smoothmap::test
