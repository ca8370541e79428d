#include "core/match/fit_result.h"

#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"

namespace smoothmap {
namespace {

// Each vertex keeps its offset from its place on the level, turned and scaled as that was.
Draped LiftFit(const LevelFit& fit, const Level& own, const Level& scan) {
  const Surface& coarse = own.shape().surface();
  const Surface& full = own.full().surface();
  const FitSide& side = fit.problem.sides[kTemplate];
  std::vector<float> trust = fit.fitted.trust;
  for (size_t i = 0; i < trust.size(); ++i) {
    if (side.left_out[i] || side.exposure->IsHidden(i)) trust[i] = 0;
  }
  Draped draped{std::vector<Vec3>(full.size()),
                own.Interpolate(trust),
                {Spread(fit.fitted.maps[kTemplate].vertices, own, scan), {}}};
  const double shrink = own.is_proxy() ? 1 / coarse.scale : 1;
  ForEachIndex(full.size(), [&](size_t i) {
    const FacePoint foot = own.PointOf(i);
    const Face& face = coarse.faces[foot.face];
    const Vec3 place = Blend<Vec3>(fit.fitted.positions, face, foot.weights) +
                       Blend<Eigen::Matrix3d>(fit.fitted.similarities, face, foot.weights) *
                           (shrink * (full.positions[i] - own.FullPosition(foot)));
    draped.positions[i] = scan.is_proxy() ? scan.shape().surface().ToGiven(place) : place;
  });
  return draped;
}

// Within this many voxels, a hull's place is one with the caller's surface.
constexpr double kSkinVoxels = 2;

// A landmark on a surface, and the way from there to its place, if the surface is a hull.
struct Anchor {
  FacePoint point;
  Vec3 offset = Vec3::Zero();

  Anchor(const RepairedMesh& mesh, uint32_t vertex, const Vec3& place)
      : point(SlideTowards(mesh.surface, vertex, place)) {
    if (!mesh.hull.has_value()) return;
    offset = place - mesh.surface.PositionOf(point);
    if (!mesh.hull->is_cloud()) offset += mesh.hull->GapAt(place, Vec3::Zero());
    if (offset.norm() > kSkinVoxels * mesh.hull->voxel) offset.setZero();
  }
};

std::vector<Pin> PinsOf(const MatchPlan& plan, const Workspace& work, const LevelFit& fit) {
  const size_t still = 1 - fit.bent;
  const auto unit_of = [&](size_t side) {
    return work.levels[side].is_proxy() ? work.levels[side].shape().surface().scale : 1;
  };
  std::vector<Pin> pins;
  pins.reserve(work.landmarks.size());
  for (size_t l = 0; l < work.landmarks.size(); ++l) {
    const Anchor from(*plan.meshes[fit.bent], work.landmarks[l][fit.bent],
                      plan.fit->landmark_places[fit.bent][l]);
    const Anchor to(*plan.meshes[still], work.landmarks[l][still],
                    plan.fit->landmark_places[still][l]);
    const Eigen::Matrix3d turn = unit_of(still) / unit_of(fit.bent) *
                                 fit.fitted.similarities[work.sides[fit.bent].landmarks[l]];
    pins.push_back({from.point, plan.meshes[still]->surface.PositionOf(to.point) + to.offset -
                                    turn * from.offset});
  }
  return pins;
}

// A hull, with each vertex moved along its normal onto the caller's surface.
Surface Tightened(const RepairedMesh& mesh) {
  const HullLinks& hull = *mesh.hull;
  Surface tight = mesh.surface;
  ForEachIndex(tight.size(), [&](size_t h) {
    const Vec3 gap = hull.GapAt(tight.positions[h], hull.normals[h]);
    if (gap.norm() < kSkinVoxels * hull.voxel)
      tight.positions[h] += gap.dot(hull.normals[h]) * hull.normals[h];
  });
  return tight;
}

struct Laid {
  std::span<const Vec3> positions;
  std::span<const Face> faces;
  std::vector<Vec3> normals = {};
};

void UnmatchStrays(const Laid& from, const Laid& to, const PointMap& map, double tolerance,
                   std::vector<bool>& matched) {
  for (size_t i = 0; i < map.size(); ++i) {
    const Face& face = to.faces[map.points[i].face];
    if ((Blend<Vec3>(to.positions, face, map.points[i].weights) - from.positions[i]).norm() >
            tolerance ||
        from.normals[i].dot(Blend<Vec3>(to.normals, face, map.points[i].weights)) <= 0)
      matched[i] = false;
  }
}

}  // namespace

StatusOr<Draped> Drape(const MatchPlan& plan, const Workspace& work, const LevelFit& fit) {
  const Level& own = work.levels[fit.SideOf(kTemplate)];
  const Level& scan = work.levels[fit.SideOf(kScan)];
  // Two hulls are alike in how far they stand off; a plain template goes onto the scan itself.
  const RepairedMesh& mesh = *plan.meshes[fit.SideOf(kScan)];
  std::optional<Surface> tight;
  if (mesh.hull.has_value() && !plan.meshes[fit.bent]->hull.has_value()) tight = Tightened(mesh);
  Draped draped = LiftFit(fit, own, scan);
  SM_RETURN_IF_ERROR(Snap(own.full(), tight.has_value() ? *tight : mesh.surface,
                          LeftOut(plan, fit.SideOf(kScan)), PinsOf(plan, work, fit),
                          fit.problem.scan_unit(), draped));
  return draped;
}

Both<PointMap> MapsOfDraped(const Workspace& work, const LevelFit& fit, const Draped& draped) {
  const Level& own = work.levels[fit.bent];
  const Level& scan = work.levels[1 - fit.bent];
  Surface laid = own.full().surface();
  laid.positions = draped.positions;
  Both<PointMap> maps;
  maps[fit.bent] = draped.map;
  maps[1 - fit.bent].vertices = Spread(fit.fitted.maps[kScan].vertices, scan, own);
  for (const auto& [vertex, twin] : work.twins[1 - fit.bent])
    maps[1 - fit.bent].vertices[vertex] = maps[1 - fit.bent].vertices[twin];
  SlideMatches(scan.full().surface().positions, laid, maps[1 - fit.bent]);
  return maps;
}

Both<std::vector<bool>> MatchedVertices(const MatchPlan& plan, const Workspace& work,
                                        const LevelFit& fit, const Both<PointMap>& maps,
                                        const Draped* draped) {
  Both<std::vector<bool>> left_out;
  Both<Laid> laid;
  for (const size_t side : {kSource, kTarget}) {
    left_out[side] = LeftOut(plan, side);
    for (const auto& [vertex, twin] : work.twins[side])
      left_out[side][vertex] = left_out[side][twin];
    laid[side] = {plan.meshes[side]->surface.positions, plan.meshes[side]->surface.faces};
  }
  if (draped != nullptr) {
    laid[fit.bent].positions = draped->positions;
    for (Laid& own : laid) own.normals = VertexNormals(own.positions, own.faces);
  }
  Both<std::vector<bool>> matched;
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    for (size_t i = 0; i < maps[side].size(); ++i)
      matched[side].push_back(!left_out[side][i] && !left_out[1 - side][maps[side].vertices[i]]);
    if (draped != nullptr)
      UnmatchStrays(laid[side], laid[1 - side], maps[side], fit.problem.touching_gap(),
                    matched[side]);
    for (const auto& [vertex, twin] : work.twins[side]) matched[side][vertex] = matched[side][twin];
  });
  return matched;
}

}  // namespace smoothmap
