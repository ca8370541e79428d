#include "tests/fuzz/targets.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "client/formats/parsers.h"
#include "client/formats/writers.h"
#include "client/gltf/gltf.h"
#include "client/io/index_files.h"
#include "client/io/pair_list.h"
#include "core/mesh/laplacian.h"
#include "core/mesh/validate.h"
#include "core/repair/repaired_mesh.h"

namespace smoothmap::test {
namespace {

void Require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

template <typename T>
bool EmptyOrSized(const std::vector<T>& values, size_t size) {
  return values.empty() || values.size() == size;
}

bool AllBelow(std::span<const uint32_t> indices, size_t bound, bool none_allowed = false) {
  return std::ranges::all_of(indices,
                             [&](uint32_t i) { return i < bound || (none_allowed && i == kNone); });
}

bool CheckAsset(const StatusOr<Asset>& parsed) {
  Require(parsed.ok() || absl::IsInvalidArgument(parsed.status()), "errors are INVALID_ARGUMENT");
  if (!parsed.ok() || parsed->polygons.size() == 0) return false;
  const Asset& asset = *parsed;
  const Mesh mesh = ToMesh(asset);
  Require(ValidateMesh(mesh).ok(), "the mesh is valid");
  Require(EmptyOrSized(asset.corner_uvs, asset.polygons.items.size()) &&
              EmptyOrSized(asset.colours, asset.vertex_count()) &&
              EmptyOrSized(asset.polygon_materials, asset.polygons.size()) &&
              EmptyOrSized(asset.rig.skin, asset.vertex_count()),
          "optional arrays are empty or whole");
  Require(AllBelow(asset.corner_uvs, asset.uvs.size(), true) &&
              AllBelow(asset.polygon_materials, asset.appearance.materials.size(), true),
          "UVs and materials exist");
  Require(ParentsFirst(asset.rig.joints).size() == asset.rig.joints.size(), "joints form a tree");
  if (asset.vertex_count() > 5000) return true;
  for (const StatusOr<Asset>& again : {ParseObj(FormatObj(asset)), ParsePly(FormatPly(asset))}) {
    Require(again.ok() && again->positions == asset.positions &&
                again->polygons.items == asset.polygons.items,
            "what is written reads back");
  }
  std::vector<std::string> notes;
  FormatGlb(asset, notes).IgnoreError();
  return true;
}

bool FuzzGltf(std::string_view bytes) {
  return CheckAsset(ParseGltf(bytes, [](const std::string& path) { return path; }));
}

bool FuzzMtl(std::string_view bytes) {
  Appearance appearance;
  appearance.materials.emplace_back().name = "paint";
  ParseMtl(bytes, "", appearance);
  const std::string text =
      FormatMtl(appearance, std::vector<std::string>(appearance.images.size(), "a.png"));
  Require(text.find("\nnewmtl") == std::string::npos, "no text becomes a statement");
  return !appearance.images.empty();
}

bool FuzzIndexFiles(std::string_view bytes) {
  Mesh box;
  for (int i = 0; i < 8; ++i)
    box.positions.insert(box.positions.end(),
                         {1.5 * (i & 1) - 0.25, 1.0 * (i & 2), 0.125 * (i & 4)});
  for (uint32_t i = 0; i < 36; ++i) box.triangles.push_back(i % 8);
  const IndexContext context{{&box, &box}, 0};
  const StatusOr<PointMap> map = ParseMap(bytes, context, kSource);
  if (map.ok()) {
    Require(map->size() == 8 && AllBelow(map->vertices, 8), "a map fits its meshes");
    for (const FacePoint& point : map->points)
      Require(point.face < 12 && ValidateWeights(point).ok(), "points are on faces");
  }
  const auto pairs = ParseLandmarks(bytes, context);
  for (const VertexPair& pair : pairs.value_or(std::vector<VertexPair>()))
    Require(AllBelow(pair, 8), "landmarks exist");
  Require(AllBelow(ParseVts(bytes, context, kTarget).value_or(std::vector<uint32_t>()), 8),
          "true matches exist");
  return map.ok() || pairs.ok();
}

bool FuzzPairList(std::string_view bytes) {
  const auto pairs = ParsePairList(bytes);
  for (const ListedPair& pair : pairs.value_or(std::vector<ListedPair>())) {
    Require(!pair.source.empty() && !pair.target.empty(), "pairs have two meshes");
  }
  return pairs.ok();
}

// Coordinates come from few values, so that seams, slivers and repeats are common.
Mesh MeshFromBytes(std::string_view bytes) {
  constexpr std::array kValues = {0.0,       1.0,    2.0,   -1.0, 0.5,    3.0,  1e-7, 1 + 1e-6,
                                  1 + 1e-15, 1e-300, 1e-40, 1e9,  -1e100, 0.25, 7.0,  -2.0};
  Mesh mesh;
  if (bytes.empty()) return mesh;
  const size_t vertex_count = 3 + static_cast<uint8_t>(bytes[0]) % 61;
  for (const char c : bytes.substr(1)) {
    const auto byte = static_cast<uint8_t>(c);
    if (mesh.vertex_count() < vertex_count) {
      mesh.positions.push_back(kValues[byte % kValues.size()]);
    } else {
      mesh.triangles.push_back(byte % vertex_count);
    }
  }
  mesh.triangles.resize(3 * mesh.triangle_count());
  return mesh;
}

bool FuzzRepair(std::string_view bytes) {
  const Mesh mesh = MeshFromBytes(bytes);
  const StatusOr<RepairedMesh> repaired = Repair(mesh);
  if (!repaired.ok()) return false;
  const Surface& surface = repaired->surface;
  Require(repaired->surface_vertex.size() == mesh.vertex_count() &&
              AllBelow(repaired->surface_vertex, surface.size()),
          "every vertex has an answer");
  Require(std::abs(std::accumulate(surface.mass.begin(), surface.mass.end(), 0.0) - 1) < 1e-9,
          "the area is 1");
  for (const Face& face : surface.faces)
    Require(FaceArea(surface.positions, face) > 0, "faces have an area");
  for (const double weight : MakeLaplacian(surface).weights)
    Require(std::isfinite(weight), "weights are finite");
  for (const FacePoint& point : repaired->followed)
    Require(ValidateWeights(point).ok(), "followers are on faces");
  for (uint32_t f = 0; f < mesh.triangle_count(); ++f) {
    const FacePoint point = repaired->ToGiven(repaired->ToSurface({f, {0.5, 0.25, 0.25}}));
    Require(point.face < mesh.triangle_count() && ValidateWeights(point).ok(),
            "every face has an answer");
  }
  return true;
}

}  // namespace

std::span<const FuzzTarget> FuzzTargets() {
  static constexpr auto kTargets = std::to_array<FuzzTarget>({
      {"obj", ".obj", [](std::string_view bytes) { return CheckAsset(ParseObj(bytes)); }},
      {"off", ".off", [](std::string_view bytes) { return CheckAsset(ParseOff(bytes)); }},
      {"ply", ".ply", [](std::string_view bytes) { return CheckAsset(ParsePly(bytes)); }},
      {"stl", ".stl", [](std::string_view bytes) { return CheckAsset(ParseStl(bytes)); }},
      {"gltf", ".gltf", FuzzGltf},
      {"mtl", ".mtl", FuzzMtl},
      {"indices", ".map .landmarks", FuzzIndexFiles},
      {"list", ".list", FuzzPairList},
      {"repair", ".obj .ply .stl", FuzzRepair},
  });
  return kTargets;
}

}  // namespace smoothmap::test
