#include <absl/strings/escaping.h>

#include "asset/formats/obj/obj.h"
#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "asset/image/pixels.h"
#include "asset/image/png.h"
#include "asset/scene/ignore.h"
#include "client/io/asset_file.h"
#include "core/base/limits.h"
#include "core/surface/mesh/validate.h"
#include "tests/fuzz/promises.h"
#include "transfer/cloth/seating.h"
#include "transfer/job/edit.h"
#include "transfer/job/face_way.h"
#include "transfer/job/way.h"

namespace smoothmap::test {
namespace {

StatusOr<Asset> Parsed(const std::string& name, std::string_view bytes) {
  return ParseAsset(name, bytes, {[](const std::string& path) { return path; }, {}});
}

bool CheckAsset(const StatusOr<Asset>& parsed) {
  Require(parsed.ok() || absl::IsInvalidArgument(parsed.status()), "errors are INVALID_ARGUMENT");
  if (!parsed.ok() ||
      (parsed->mesh.triangle_count() == 0 && parsed->mesh.vertex_count() < kMinCloudPoints))
    return false;
  const Mesh& mesh = parsed->mesh;
  Require(ValidateMesh(mesh).ok(), "the mesh is valid");
  if (mesh.vertex_count() > 5000) return true;
  for (const std::string name : {"a.obj", "a.ply", "a.glb", "a.fbx"}) {
    const bool is_a_scene = HoldsARig(ExtensionOf(name));
    Notes notes;
    const StatusOr<std::vector<NamedFile>> files = FormatAsset(*parsed, name, notes);
    if (is_a_scene && !files.ok()) continue;  // past float32
    Require(files.ok(), "what is read can be written");
    const StatusOr<Asset> again = Parsed(name, files->back().content);
    Require(again.ok(), ("what is written can be read: " + MessageOf(again.status())).c_str());
    Require(is_a_scene ? again->mesh.triangle_count() == mesh.triangle_count()
                       : again->mesh.positions == mesh.positions &&
                             again->mesh.triangles == mesh.triangles,
            "what is written reads back");
  }
  return true;
}

bool CheckShown(StatusOr<Scene> scene) {
  return CheckAsset(scene.ok() ? Asset::Of(*std::move(scene)) : scene.status());
}

// A file with `data` as its only buffer, around these members.
bool CheckGltfAround(std::string_view data, const std::string& members) {
  return CheckAsset(Parsed(
      "a.gltf",
      fmt::format(
          R"({{"asset": {{"version": "2.0"}}, {}, "buffers": [{{"uri": "data:;base64,{}"}}]}})",
          members, absl::Base64Escape({data.data(), data.size()}))));
}

}  // namespace

bool FuzzMeshFile(const char* name, std::string_view bytes) {
  return CheckAsset(Parsed(name, bytes));
}

bool FuzzDraco(std::string_view bytes) {
  return CheckGltfAround(bytes, fmt::format(R"("bufferViews": [{{"buffer": 0, "byteLength": {}}}],
      "accessors": [{{"type": "VEC3", "componentType": 5126}}, {{"count": 3000}}],
      "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "indices": 1, "extensions":
        {{"KHR_draco_mesh_compression": {{"bufferView": 0, "attributes": {{"POSITION": 0}}}}}}}}]}}])",
                                            bytes.size()));
}

// The first four bytes choose the mode, the filter, the stride and the count.
bool FuzzMeshopt(std::string_view bytes) {
  if (bytes.size() < 4) return false;
  const auto byte = [&](size_t i) { return static_cast<uint8_t>(bytes[i]); };
  const std::array modes = {"ATTRIBUTES", "TRIANGLES", "INDICES"};
  const std::array filters = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"};
  return CheckGltfAround(
      bytes.substr(4),
      fmt::format(R"("bufferViews": [{{"extensions": {{"EXT_meshopt_compression":
        {{"buffer": 0, "byteLength": {}, "mode": "{}", "filter": "{}", "byteStride": {}, "count": {}}}}}}}],
      "accessors": [{{"bufferView": 0, "type": "VEC3", "componentType": 5121, "count": 3}}],
      "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}}}]}}])",
                  bytes.size() - 4, modes[byte(0) % 3], filters[byte(1) % 4], byte(2), byte(3)));
}

bool FuzzImage(std::string_view bytes) {
  const StatusOr<std::array<int, 2>> size = Pixels::SizeOf(bytes);
  if (!size.ok() || (*size)[0] * (*size)[1] > 1 << 20) return false;  // large ones only take long
  const StatusOr<Pixels> pixels = Pixels::Decode(bytes);
  if (!pixels.ok()) return false;
  Require(pixels->Sample({-3.7, 0.99}).allFinite() && pixels->width == (*size)[0],
          "an image is as its header says");
  return true;
}

bool FuzzMtl(std::string_view bytes) {
  Scene scene = SceneOf(ToGeometry({{0, 0, 0, 1, 0, 0, 0, 1, 0}, {0, 1, 2}}));
  scene.meshes[0].geometries[0].polygon_materials = {0};
  Appearance& appearance = scene.appearance;
  appearance.materials.emplace_back().name = "paint";
  ParseMtl(bytes, "", appearance);
  const std::string text =
      FormatMtl(appearance, std::vector<std::string>(appearance.images.size(), "a.png"));
  Require(text.find("\nnewmtl") == std::string::npos, "no text becomes a statement");
  for (Image& image : appearance.images) image.bytes = FormatPng(Pixels{1, 1, {{9, 99, 199, 255}}});
  return !appearance.images.empty() && CheckShown(std::move(scene));
}

namespace {

void CheckResult(StatusOr<Transferred> result) {
  CheckAsset(result.ok() ? StatusOr<Asset>(std::move(result->asset)) : result.status());
}

void TransferInPlace(const Asset& asset, const Both<Mesh>& meshes) {
  LiesOnAPart(meshes);
  if (!CheckSeating(meshes).ok()) return;
  const StatusOr<Correspondence> link =
      Correspondence::InPlace({&meshes[kSource], &meshes[kTarget]}, {});
  Both<Asset> pair = {asset, asset};
  pair[kTarget].mesh = meshes[kTarget];  // or it would pass for a copy
  Notes notes;
  if (link.ok() && PrepareTransfer(pair[kSource], pair[kTarget], {}).ok())
    CheckResult(Transfer(*link, {}, {}, pair[kSource], pair[kTarget], {}, notes));
}

}  // namespace

// Carries, wraps and bakes a scene onto itself, matched as if it were taller.
bool FuzzTransfer(std::string_view bytes) {
  const StatusOr<Asset> asset = Parsed("a.gltf", bytes);
  if (!asset.ok() || asset->mesh.vertex_count() > 500) return false;
  Both<Mesh> meshes = {asset->mesh, asset->mesh};
  for (size_t i = 1; i < asset->mesh.positions.size(); i += 3) meshes[kTarget].positions[i] *= 1.25;
  const StatusOr<Correspondence> link = Correspondence::Of(
      {&meshes[kSource], &meshes[kTarget]}, {PointMap{Iota(asset->mesh.vertex_count()), {}}, {}});
  if (!link.ok()) return false;
  const StatusOr<RigGuide> guide = GuideFor(*asset, meshes, {});
  if (!guide.ok()) return false;
  for (const TransferOptions& options : {TransferOptions(),
                                         {.wrap = true},
                                         {.wrap = true, .clothes = {"*"}},
                                         {.bake = BakeOptions{16}},
                                         {.carry = Carry{.uvs = true, .animations = true}}}) {
    Both<Asset> pair = {*asset, *asset};
    Notes notes;
    if (!PrepareTransfer(pair[kSource], pair[kTarget], options).ok() ||
        !CheckPatterns({&*asset, 1}, options.clothes).ok())
      continue;
    StatusOr<std::optional<FaceGuide>> face = FaceGuideFor(*asset, meshes, options, *guide, {});
    if (!face.ok()) continue;
    StatusOr<Transferred> result =
        Transfer(*link, *guide, *std::move(face), pair[kSource], pair[kTarget], options, notes);
    CheckResult(std::move(result));
  }
  TransferInPlace(*asset, meshes);
  Notes notes;
  CheckResult(TransferClips(*asset, *asset, {}, {}, notes));
  return true;
}

}  // namespace smoothmap::test
