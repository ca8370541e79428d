#include "core/surface/hull/prepare.h"

#include "core/numeric/dense/small_dense.h"
#include "core/surface/hull/hollow.h"
#include "core/surface/hull/hull.h"
#include "core/surface/hull/mesh_cache.h"
#include "core/surface/hull/survey.h"

namespace smoothmap {
namespace {

// A ground plane may dwarf all else in a file.
bool MayBeGround(const Surface& surface) {
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (size_t i = 0; i < surface.size(); ++i)
    spread += surface.mass[i] * surface.positions[i] * surface.positions[i].transpose();
  const Eigen::VectorXd variances = SymmetricEigenpairs(spread).values;
  return variances[0] < 0.01 * variances[1];
}

StatusOr<bool> CanCarry(const Parts& parts, uint32_t part, const StopCheck& stop) {
  if (part == kNone) return false;
  std::vector<Face> faces = parts.faces;
  std::erase_if(faces, [&](const Face& face) { return parts.part[face[0]] != part; });
  SM_ASSIGN_OR_RETURN(const bool is_hollow, IsHollow(parts.positions, faces, stop));
  return !is_hollow;
}

}  // namespace

bool NeedsParts(const MeshReport& report, HullUse use) {
  return report.triangles == 0 || use == HullUse::kAlways ||
         (use == HullUse::kAuto && report.loose_area_share > kMostUncarriedShare);
}

bool LargestSuffices(const RepairedMesh& largest, HullUse use) {
  if (NeedsParts(largest.report, use)) return false;
  if (use == HullUse::kNever) return true;
  return !largest.is_hollow && (largest.report.components == 1 || !MayBeGround(largest.surface));
}

StatusOr<RepairedMesh> PrepareFromParts(const Mesh& mesh, HullUse use, const StopCheck& stop) {
  if (mesh.triangles.empty()) return HullOfCloud(mesh, stop);
  SM_ASSIGN_OR_RETURN(WorkingMesh cleaned, Clean(mesh, stop));
  Parts parts = Parts::Of(cleaned);
  const Doubts doubts = KeepTheBody(parts);
  const uint32_t carrier = use == HullUse::kAuto ? FindCarrier(parts) : kNone;
  SM_ASSIGN_OR_RETURN(const bool can_carry, CanCarry(parts, carrier, stop));
  if (!can_carry) return HullOfParts(mesh, std::move(cleaned), parts, doubts, stop);
  const bool is_largest = carrier == cleaned.largest_component;
  RepairedMesh repaired = SurfaceOf(mesh, std::move(cleaned), carrier);
  if (!is_largest) repaired.cache_prefix = fmt::format("part{}.", carrier);
  repaired.doubts = doubts;
  return repaired;
}

StatusOr<RepairedMesh> Prepare(const Mesh& mesh, HullUse use, const StopCheck& stop) {
  LocalMeshCache cache(mesh, stop);
  SM_ASSIGN_OR_RETURN(const RepairedMesh* prepared, cache.Prepared(use));
  return *prepared;
}

}  // namespace smoothmap
