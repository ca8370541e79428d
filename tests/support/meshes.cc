#include "tests/support/meshes.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <unordered_map>

#include "core/base/index_lists.h"

namespace smoothmap::test {

Vec3 PositionIn(const Mesh& mesh, size_t vertex) { return Vec3(&mesh.positions.at(3 * vertex)); }

Face FaceIn(const Mesh& mesh, size_t face) {
  return {mesh.triangles.at(3 * face), mesh.triangles[3 * face + 1], mesh.triangles[3 * face + 2]};
}

uint32_t AddVertex(Mesh& mesh, const Vec3& position) {
  mesh.positions.insert(mesh.positions.end(), position.begin(), position.end());
  return mesh.vertex_count() - 1;
}

void AddFace(Mesh& mesh, const Face& face) {
  mesh.triangles.insert(mesh.triangles.end(), face.begin(), face.end());
}

Mesh Cube() {
  Mesh cube;
  for (int i = 0; i < 8; ++i) AddVertex(cube, Vec3(i & 1, i >> 1 & 1, i >> 2));
  cube.triangles = {0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                    2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5};
  return cube;
}

Mesh Sphere(int subdivisions) {
  // The icosahedron's corners are the cyclic shifts of (0, ±1, ±φ); its edges have length 2.
  Mesh mesh;
  for (int i = 0; i < 12; ++i) {
    AddVertex(mesh, (i & 1 ? 1.0 : -1.0) * Vec3::Unit(i / 4) +
                        (i & 2 ? 1 : -1) * std::numbers::phi * Vec3::Unit((i / 4 + 1) % 3));
  }
  const auto x = [&](uint32_t vertex) { return PositionIn(mesh, vertex); };
  for (uint32_t i = 0; i < 12 * 12 * 12; ++i) {
    const auto [a, b, c] = Face{i / 144, i / 12 % 12, i % 12};
    const double perimeter = (x(a) - x(b)).norm() + (x(b) - x(c)).norm() + (x(c) - x(a)).norm();
    if (a < b && a < c && perimeter < 6.1 && x(a).dot(x(b).cross(x(c))) > 0.1)
      AddFace(mesh, {a, b, c});
  }
  for (int level = 0; level <= subdivisions; ++level) {
    if (level > 0) mesh = Subdivided(mesh);
    for (size_t i = 0; i < mesh.vertex_count(); ++i) Vec3::Map(&mesh.positions[3 * i]).normalize();
  }
  return mesh;
}

Mesh Sheet(int cells) {
  Mesh mesh;
  for (int y = 0; y <= cells; ++y) {
    for (int x = 0; x <= cells; ++x) {
      const uint32_t i = AddVertex(mesh, Vec3(x, y, 0) / cells);
      if (x == 0 || y == 0) continue;
      AddFace(mesh, {i, i - 1, i - cells - 2});
      AddFace(mesh, {i, i - cells - 2, i - cells - 1});
    }
  }
  return mesh;
}

const CreaturePair& SmallCreatures() {
  static const CreaturePair kPair = MakeCreatures(1500);
  return kPair;
}

Mesh Subdivided(const Mesh& mesh) {
  Mesh result{mesh.positions, {}};
  std::unordered_map<uint64_t, uint32_t> midpoints;
  const auto middle = [&](uint32_t a, uint32_t b) {
    const auto [entry, is_new] =
        midpoints.emplace(uint64_t{std::min(a, b)} << 32 | std::max(a, b), result.vertex_count());
    if (is_new) AddVertex(result, (PositionIn(mesh, a) + PositionIn(mesh, b)) / 2);
    return entry->second;
  };
  for (size_t f = 0; f < mesh.triangle_count(); ++f) {
    const auto [a, b, c] = FaceIn(mesh, f);
    const auto [ab, bc, ca] = Face{middle(a, b), middle(b, c), middle(c, a)};
    result.triangles.insert(result.triangles.end(), {a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca});
  }
  return result;
}

Mesh Moved(Mesh mesh, const Eigen::Affine3d& motion) {
  for (size_t i = 0; i < mesh.vertex_count(); ++i)
    Vec3::Map(&mesh.positions[3 * i]) = motion * PositionIn(mesh, i);
  return mesh;
}

std::vector<uint32_t> Shuffled(size_t count, unsigned seed) {
  std::vector<uint32_t> numbers = Iota(count);
  std::shuffle(numbers.begin(), numbers.end(), std::mt19937(seed));
  return numbers;
}

Mesh Renumbered(const Mesh& mesh, const std::vector<uint32_t>& new_numbers) {
  Mesh result{mesh.positions, {}};
  for (size_t i = 0; i < mesh.vertex_count(); ++i) {
    Vec3::Map(&result.positions[3 * size_t{new_numbers[i]}]) = PositionIn(mesh, i);
  }
  for (const uint32_t f : Shuffled(mesh.triangle_count(), 1)) {
    for (const uint32_t vertex : FaceIn(mesh, f)) result.triangles.push_back(new_numbers[vertex]);
  }
  return result;
}

Mesh Soup(const Mesh& mesh) {
  Mesh soup;
  for (const uint32_t vertex : mesh.triangles)
    soup.triangles.push_back(AddVertex(soup, PositionIn(mesh, vertex)));
  return soup;
}

Mesh Joined(Mesh first, const Mesh& second) {
  for (const uint32_t vertex : second.triangles)
    first.triangles.push_back(vertex + first.vertex_count());
  first.positions.insert(first.positions.end(), second.positions.begin(), second.positions.end());
  return first;
}

Mesh Sliced(const Mesh& mesh, int slabs, std::vector<uint32_t>& homes) {
  Eigen::AlignedBox3d box;
  for (size_t i = 0; i < mesh.vertex_count(); ++i) box.extend(PositionIn(mesh, i));
  const double height = 1.0001 * box.sizes().y() / slabs;
  Mesh sliced;
  std::map<std::pair<double, uint32_t>, uint32_t> copies;
  for (size_t corner = 0; corner < mesh.triangles.size(); ++corner) {
    const double slab =
        std::floor((PositionIn(mesh, mesh.triangles[corner / 3 * 3]).y() - box.min().y()) / height);
    const uint32_t home = mesh.triangles[corner];
    const auto [copy, is_new] = copies.try_emplace({slab, home}, sliced.vertex_count());
    sliced.triangles.push_back(copy->second);
    if (!is_new) continue;
    Vec3 position = PositionIn(mesh, home);
    position.y() = std::lerp(position.y(), box.min().y() + (slab + 0.5) * height, 0.05);
    AddVertex(sliced, position);
    homes.push_back(home);
  }
  return sliced;
}

Mesh CloudOn(const Mesh& mesh, size_t count, unsigned seed) {
  std::vector<double> areas;
  const auto corners = [&](size_t f) {
    const auto [a, b, c] = FaceIn(mesh, f);
    return std::array{PositionIn(mesh, a), PositionIn(mesh, b), PositionIn(mesh, c)};
  };
  for (size_t f = 0; f < mesh.triangle_count(); ++f)
    areas.push_back(FaceArea(corners(f), {0, 1, 2}));
  std::mt19937 random(seed);
  std::discrete_distribution<size_t> face(areas.begin(), areas.end());
  std::exponential_distribution weight;
  Mesh cloud;
  while (cloud.vertex_count() < count) {
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (const Vec3& corner : corners(face(random))) sum += weight(random) * corner.homogeneous();
    AddVertex(cloud, sum.hnormalized());
  }
  return cloud;
}

Mesh PartOf(const Mesh& mesh, const std::function<bool(const Vec3&)>& keep,
            std::vector<uint32_t>& homes) {
  Mesh part;
  homes.clear();
  std::vector<uint32_t> numbers(mesh.vertex_count(), kNone);
  for (size_t f = 0; f < mesh.triangle_count(); ++f) {
    Face face = FaceIn(mesh, f);
    if (!std::ranges::all_of(face, [&](uint32_t i) { return keep(PositionIn(mesh, i)); })) continue;
    for (uint32_t& vertex : face) {
      if (numbers[vertex] == kNone) {
        numbers[vertex] = AddVertex(part, PositionIn(mesh, vertex));
        homes.push_back(vertex);
      }
      vertex = numbers[vertex];
    }
    AddFace(part, face);
  }
  return part;
}

Mesh Ellipsoid(const Vec3& centre, const Vec3& radii) {
  return Moved(Sphere(3), Eigen::Translation3d(centre) * Eigen::Affine3d(radii.asDiagonal()));
}

Eigen::Affine3d SomeRigidMotion() {
  return Eigen::Translation3d(0.3, -0.2, 0.1) * Eigen::AngleAxisd(2.1, Vec3(1, -2, 2) / 3);
}

}  // namespace smoothmap::test
