#include "tests/fuzz/targets.h"

#include <cmath>

#include "core/surface/hull/prepare.h"
#include "core/surface/mesh/geodesics.h"
#include "core/surface/mesh/laplacian.h"
#include "core/surface/mesh/validate.h"
#include "core/surface/repair/repaired_mesh.h"
#include "tests/fuzz/promises.h"

namespace smoothmap::test {
namespace {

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

bool FuzzHull(std::string_view bytes) {
  Mesh mesh = MeshFromBytes(bytes);
  if (bytes.size() % 3 == 0) {  // a cloud
    mesh.positions.insert(mesh.positions.end(), bytes.begin(), bytes.end());
    mesh.positions.resize(3 * mesh.vertex_count());
    mesh.triangles.clear();
  }
  const StatusOr<RepairedMesh> hull = Prepare(mesh, HullUse::kAlways);
  if (!hull.ok()) return false;
  const Surface& surface = hull->surface;
  Require(hull->surface_vertex.size() == mesh.vertex_count() &&
              AllBelow(hull->surface_vertex, surface.size()) &&
              AllBelow(surface.given_vertex, mesh.vertex_count()),
          "every vertex has an answer");
  const uint32_t first = 0;
  for (const double distance : DistancesFrom(surface, {&first, 1}).distance)
    Require(std::isfinite(distance), "it is one piece");
  for (const FacePoint& point : hull->followed)
    Require(ValidateWeights(point).ok() && ValidateWeights(hull->ToGiven(point)).ok(),
            "feet are on faces");
  return true;
}

}  // namespace

std::span<const FuzzTarget> FuzzTargets() {
  static constexpr auto kTargets = std::to_array<FuzzTarget>({
      {"obj", ".obj", [](std::string_view bytes) { return FuzzMeshFile("a.obj", bytes); }},
      {"off", ".off", [](std::string_view bytes) { return FuzzMeshFile("a.off", bytes); }},
      {"ply", ".ply", [](std::string_view bytes) { return FuzzMeshFile("a.ply", bytes); }},
      {"stl", ".stl", [](std::string_view bytes) { return FuzzMeshFile("a.stl", bytes); }},
      {"xyz", ".xyz", [](std::string_view bytes) { return FuzzMeshFile("a.xyz", bytes); }},
      {"gltf", ".gltf", [](std::string_view bytes) { return FuzzMeshFile("a.gltf", bytes); }},
      {"draco", ".drc", FuzzDraco},
      {"meshopt", ".meshopt", FuzzMeshopt},
      {"fbx", ".fbx", [](std::string_view bytes) { return FuzzMeshFile("a.fbx", bytes); }},
      {"image", ".png", FuzzImage},
      {"mtl", ".mtl", FuzzMtl},
      {"transfer", ".gltf", FuzzTransfer},
      {"indices", ".map .landmarks", FuzzIndexFiles},
      {"points", ".pp .json .csv", FuzzPoints},
      {"list", ".list", FuzzPairList},
      {"repair", ".obj .ply .stl", FuzzRepair},
      {"hull", ".obj", FuzzHull, 12},
  });
  return kTargets;
}

}  // namespace smoothmap::test
