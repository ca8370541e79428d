#include "asset/materials/shading.h"

#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {
namespace {

// Smooth across seams, and on the side that the faces are wound to.
std::vector<Vec3> ShadingNormals(const Geometry& geometry, const StopCheck& stop) {
  const Mesh mesh = ToMesh(geometry);
  std::vector<Vec3> normals(mesh.vertex_count(), Vec3::UnitZ());
  const StatusOr<RepairedMesh> repaired = Repair(mesh, Components::kAll, stop);
  if (!repaired.ok()) return normals;
  const std::vector<Vec3> smooth =
      VertexNormals(repaired->surface.positions, repaired->surface.faces);
  const double side = 2 * repaired->report.flipped_faces > mesh.triangle_count() ? -1 : 1;
  for (size_t i = 0; i < normals.size(); ++i) {
    if (const Vec3& normal = smooth[repaired->surface_vertex[i]]; normal.norm() > 0.5)
      normals[i] = side * normal;
  }
  return normals;
}

}  // namespace

void CompleteNormals(Geometry& geometry, const StopCheck& stop) {
  Attribute& normals = geometry.attributes[kNormals];
  if (normals.values.empty()) normals = {3, std::vector<double>(geometry.positions.size(), 0), {}};
  std::vector<Vec3> smooth;
  const auto lacks = [&](uint32_t row) {
    if (row != kNone && Vec3(normals[row].data()).norm() > 1e-20) return false;
    if (smooth.empty()) smooth = ShadingNormals(geometry, stop);
    return true;
  };
  for (uint32_t i = 0; normals.corner_rows.empty() && i < normals.rows(); ++i) {
    if (lacks(i)) Vec3::Map(normals[i].data()) = smooth[i];
  }
  for (size_t corner = 0; corner < normals.corner_rows.size(); ++corner) {
    if (!lacks(normals.corner_rows[corner])) continue;
    const Vec3& normal = smooth[geometry.polygons.items[corner]];
    normals.corner_rows[corner] = normals.rows();
    normals.values.insert(normals.values.end(), normal.begin(), normal.end());
  }
}

}  // namespace smoothmap
