// Meshes with known answers, and ways to disturb a mesh without changing its shape.
#pragma once

#include <functional>
#include <vector>

#include "core/numeric/dense/geometry.h"
#include "examples/creatures/creatures.h"
#include "smoothmap/mesh.h"

namespace smoothmap::test {

Vec3 PositionIn(const Mesh& mesh, size_t vertex);
Face FaceIn(const Mesh& mesh, size_t face);
uint32_t AddVertex(Mesh& mesh, const Vec3& position);
void AddFace(Mesh& mesh, const Face& face);

// [0, 1]³, wound outward.
Mesh Cube();
// Of radius 1, with icosahedral symmetry: 12, 42, 162, 642, 2562... vertices.
Mesh Sphere(int subdivisions);
// [0, 1]² in the plane z = 0, with cells × cells squares; vertex (x, y) is number y (cells + 1) +
// x.
Mesh Sheet(int cells);
// The example pair at about 1,500 vertices, made once.
const CreaturePair& SmallCreatures();

// Each triangle in four. The old vertices keep their numbers.
Mesh Subdivided(const Mesh& mesh);
Mesh Moved(Mesh mesh, const Eigen::Affine3d& motion);
// Vertex i becomes vertex new_numbers[i], and the faces are shuffled.
Mesh Renumbered(const Mesh& mesh, const std::vector<uint32_t>& new_numbers);
std::vector<uint32_t> Shuffled(size_t count, unsigned seed);
// Corner c of face f becomes vertex 3 f + c.
Mesh Soup(const Mesh& mesh);
Mesh Joined(Mesh first, const Mesh& second);
// Each triangle gets the part of its first corner, in `slabs` slabs along y. The parts have their
// own vertices and are shrunk a little. Returns the old number of each new vertex in `homes`.
Mesh Sliced(const Mesh& mesh, int slabs, std::vector<uint32_t>& homes);
// Points at random on the faces, evenly by area.
Mesh CloudOn(const Mesh& mesh, size_t count, unsigned seed);

// The faces whose corners all pass `keep`, on their own vertices. Returns the old number of each
// new vertex in `homes`.
Mesh PartOf(const Mesh& mesh, const std::function<bool(const Vec3&)>& keep,
            std::vector<uint32_t>& homes);

// A sphere of 642 vertices with these radii, around `centre`.
Mesh Ellipsoid(const Vec3& centre, const Vec3& radii);

Eigen::Affine3d SomeRigidMotion();

}  // namespace smoothmap::test
