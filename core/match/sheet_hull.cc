#include "core/match/sheet_hull.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/numeric/search/point_index.h"
#include "core/solve/fit/exposure.h"

namespace smoothmap {
namespace {

// Behind a face, or beside a rim, the way to the nearest point is not along the face's normal.
bool IsOffTheFaces(const HullLinks& hull, const Vec3& position, const Vec3& normal) {
  const FacePoint foot = hull.OuterPoint(position, normal);
  const Vec3 gap = hull.FromOutside(hull.outside.PositionOf(foot)) - position;
  const Vec3 facing =
      AreaNormal(hull.outside.positions(), hull.outside.faces()[foot.face]).normalized();
  return gap.norm() > 0.6 * hull.voxel || facing.dot(normal) < 0.5 ||
         facing.cross(HullLinks::kLift * hull.voxel * normal - gap).norm() > 0.3 * hull.voxel;
}

// A cloud does not say which side is its back, so that is the one which sees less of the sky.
Status MarkCloud(const RepairedMesh& mesh, const Level& level, std::span<uint8_t> made_up) {
  const HullLinks& hull = *mesh.hull;
  const std::vector<Vec3>& positions = mesh.surface.positions;
  SM_ASSIGN_OR_RETURN(const Exposure* exposure, Exposure::Of(level.shape()));
  SM_ASSIGN_OR_RETURN(const Cholesky* smoother, level.shape().Smoother(3e-3));
  std::vector<double> open(exposure->openness.begin(), exposure->openness.end());
  for (size_t i = 0; i < open.size(); ++i) open[i] *= level.shape().surface().mass[i];
  smoother->Solve(open);
  const PointIndex index(positions);
  ForEachIndex(positions.size(), [&](size_t h) {
    const Vec3& normal = hull.normals[h];
    const auto is_front = [&](uint32_t other) {
      return hull.normals[other].dot(normal) < -0.5 &&
             open[level.VertexOf(other)] > open[level.VertexOf(h)];
    };
    const bool is_back =
        std::ranges::any_of(index.Nearest(positions[h] - hull.voxel * normal, 8), is_front);
    made_up[h] = is_back || hull.GapAt(positions[h], normal).norm() > 2 * hull.voxel ? 1 : 0;
  });
  return OkStatus();
}

}  // namespace

StatusOr<MadeUp> MadeUp::Of(const RepairedMesh& mesh, const Level& level) {
  const HullLinks& hull = *mesh.hull;
  const std::vector<Vec3>& positions = mesh.surface.positions;
  std::vector<uint8_t> marks(positions.size());
  if (hull.is_cloud()) {
    SM_RETURN_IF_ERROR(MarkCloud(mesh, level, marks));
  } else {
    ForEachIndex(marks.size(), [&](size_t h) {
      marks[h] = IsOffTheFaces(hull, positions[h], hull.normals[h]) ? 1 : 0;
    });
  }
  MadeUp made_up{{marks.begin(), marks.end()}, {}};
  std::vector<uint32_t> real = Iota(marks.size());
  std::erase_if(real, [&](uint32_t h) { return marks[h] != 0; });
  std::vector<Vec3> places;
  places.reserve(real.size());
  for (const uint32_t h : real) places.push_back(positions[h]);
  if (real.empty()) return MadeUp{std::vector<bool>(marks.size(), false), {}};
  const PointIndex index(places);
  for (uint32_t h = 0; h < marks.size(); ++h) {
    if (marks[h] == 0) continue;
    const uint32_t twin = real[index.Nearest(positions[h], 1)[0]];
    if ((positions[twin] - positions[h]).norm() < 4 * hull.voxel)
      made_up.twins.push_back({h, twin});
  }
  return made_up;
}

}  // namespace smoothmap
