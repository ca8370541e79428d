#include "core/surface/repair/winding.h"

#include <algorithm>
#include <cmath>

#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

// An open patch shows its outside only if volume / area^1.5 reaches this. A man has 0.03.
constexpr double kLeastBulge = 0.003;

// Faces joined across edges with two faces.
struct Patch {
  std::vector<uint32_t> faces;
  bool closed = true;
  double area = 0;
  double turned_area = 0;
  double volume = 0;  // signed, about the patch's own centre, once the faces are turned
};

Patch GrowPatch(const WorkingMesh& mesh, std::span<const uint32_t> rings, uint32_t seed,
                std::vector<bool>& seen, std::vector<bool>& turn) {
  Patch patch{.faces = {seed}};
  seen[seed] = true;
  for (size_t next = 0; next < patch.faces.size(); ++next) {
    const uint32_t f = patch.faces[next];
    for (uint32_t h = 3 * f; h < 3 * f + 3; ++h) {
      const uint32_t twin = Twin(rings, h);
      patch.closed = patch.closed && twin != kNone;
      if (twin == kNone || seen[twin / 3]) continue;
      seen[twin / 3] = true;
      turn[twin / 3] = turn[f] != (Tail(mesh.faces, h) == Tail(mesh.faces, twin));
      patch.faces.push_back(twin / 3);
    }
  }
  Vec3 moment = Vec3::Zero();
  Vec3 total_normal = Vec3::Zero();
  for (const uint32_t f : patch.faces) {
    const Face& face = mesh.faces[f];
    const Vec3 normal = (turn[f] ? -0.5 : 0.5) * AreaNormal(mesh.positions, face);
    const Vec3 centre =
        (mesh.positions[face[0]] + mesh.positions[face[1]] + mesh.positions[face[2]]) / 3;
    const double area = normal.norm();
    patch.area += area;
    patch.turned_area += turn[f] ? area : 0;
    patch.volume += centre.dot(normal) / 3;
    moment += area * centre;
    total_normal += normal;
  }
  patch.volume -= total_normal.dot(moment) / (3 * patch.area);
  return patch;
}

void CountIrregularEdges(std::span<const uint32_t> rings, MeshReport& report) {
  for (uint32_t h = 0; h < rings.size(); ++h) {
    if (rings[h] == h) ++report.open_edges;
    // A ring ascends, and so steps down just once.
    if (rings[h] < h && Twin(rings, h) == kNone) ++report.non_manifold_edges;
  }
}

}  // namespace

std::vector<bool> WindOutward(WorkingMesh& mesh) {
  const std::vector<uint32_t> rings = EdgeRings(mesh.positions.size(), mesh.faces);
  CountIrregularEdges(rings, mesh.report);
  std::vector<bool> seen(mesh.faces.size(), false);
  std::vector<bool> turn(mesh.faces.size(), false);
  std::vector<Patch> patches;
  for (uint32_t f = 0; f < mesh.faces.size(); ++f) {
    if (!seen[f]) patches.push_back(GrowPatch(mesh, rings, f, seen, turn));
  }
  std::stable_sort(patches.begin(), patches.end(),
                   [](const Patch& a, const Patch& b) { return a.area > b.area; });

  // A patch that is too flat or small to show its outside keeps the winding that most of it came
  // with, unless the largest patch shows that the whole file is inside out.
  bool inside_out = false;
  std::vector<bool> turned(mesh.report.triangles, false);
  for (const Patch& patch : patches) {
    const bool mostly_turned = patch.turned_area > patch.area / 2;
    const bool shows_outside =
        patch.closed || (patch.area > 0.05 * patches[0].area &&
                         std::abs(patch.volume) > kLeastBulge * std::pow(patch.area, 1.5));
    const bool reverse = shows_outside ? patch.volume < 0 : mostly_turned != inside_out;
    if (&patch == patches.data()) inside_out = reverse != mostly_turned;
    for (const uint32_t f : patch.faces) {
      if (turn[f] == reverse) continue;
      std::swap(mesh.faces[f][1], mesh.faces[f][2]);
      turned[mesh.given_face[f]] = true;
      ++mesh.report.flipped_faces;
    }
  }
  return turned;
}

}  // namespace smoothmap
