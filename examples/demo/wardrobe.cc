#include "examples/demo/wardrobe.h"

#include <algorithm>

#include "core/numeric/search/point_index.h"
#include "examples/creatures/surface_nets.h"

namespace smoothmap {
namespace {

void AddPiece(const Mesh& piece, Mesh& whole) {
  const auto first = static_cast<uint32_t>(whole.vertex_count());
  whole.positions.insert(whole.positions.end(), piece.positions.begin(), piece.positions.end());
  for (const uint32_t vertex : piece.triangles) whole.triangles.push_back(first + vertex);
}

// The skin of the trunk and the upper arms, raised into folds.
Mesh Cloth(std::span<const Vec3> skin, std::span<const Face> faces, const CreatureRig& rig) {
  constexpr double kHem = -0.02;
  const std::vector<Vec3> normals = VertexNormals(skin, faces);
  const auto is_covered = [&](uint32_t i) {
    const std::string& bone = rig.joints[rig.skin[i][0].joint].name;
    return bone.ends_with("_arm") || (bone == "trunk" && skin[i].y() > kHem);
  };
  Mesh cloth;
  std::vector<uint32_t> numbers(skin.size(), kNone);
  for (const Face& face : faces) {
    if (!std::ranges::all_of(face, is_covered)) continue;
    for (const uint32_t i : face) {
      if (numbers[i] == kNone) {
        numbers[i] = cloth.vertex_count();
        const Vec3 place = skin[i] + (0.02 + 0.006 * std::sin(45 * skin[i].y())) * normals[i];
        cloth.positions.insert(cloth.positions.end(), place.begin(), place.end());
      }
      cloth.triangles.push_back(numbers[i]);
    }
  }
  return cloth;
}

}  // namespace

Geometry MakeShirt(const Mesh& ape, const CreatureRig& rig) {
  std::vector<Vec3> skin(ape.vertex_count());
  std::ranges::copy(ape.positions, Flat(skin).begin());
  std::vector<Face> faces;
  for (size_t f = 0; f < ape.triangle_count(); ++f) faces.push_back(CornersOf(ape.triangles, f));
  const PointIndex index(skin);
  Mesh shirt = Cloth(skin, faces, rig);
  for (const double height : {0.05, 0.15, 0.25}) {
    const Vec3 centre = skin[index.Nearest({0, height, 0.33}, 1)[0]] + Vec3(0, 0, 0.04);
    Mesh button = SurfaceNets([](const Vec3& p) { return p.norm() - 0.018; }, 0.01,
                              Eigen::Matrix3d::Identity())
                      .ToMesh();
    for (size_t i = 0; i < button.positions.size(); ++i) button.positions[i] += centre[i % 3];
    AddPiece(button, shirt);
  }
  Geometry geometry = ToGeometry(shirt);
  geometry.skin.width = 4;
  for (size_t i = 0; i < geometry.vertex_count(); ++i) {
    const SkinWeights& beneath = rig.skin[index.Nearest(geometry.Position(i), 1)[0]];
    geometry.skin.influences.insert(geometry.skin.influences.end(), beneath.begin(), beneath.end());
  }
  return geometry;
}

Scene Wearing(Scene hero, Geometry shirt) {
  hero.AddNode({.name = "Shirt", .mesh = static_cast<uint32_t>(hero.meshes.size()), .skin = 0},
               kNone);
  hero.meshes.push_back(MeshOf(std::move(shirt)));
  return hero;
}

}  // namespace smoothmap
