#include "core/match/fit_result.h"

#include "core/base/parallel.h"
#include "core/search/closest_point.h"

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

std::vector<Pin> PinsOf(const MatchPlan& plan, const Workspace& work, size_t bent) {
  const auto point = [&](size_t side, size_t l) {
    return SlideTowards(plan.meshes[side]->surface, work.landmarks[l][side],
                        plan.fit->landmark_places[side][l]);
  };
  std::vector<Pin> pins;
  pins.reserve(work.landmarks.size());
  for (size_t l = 0; l < work.landmarks.size(); ++l)
    pins.push_back({point(bent, l), plan.meshes[1 - bent]->surface.PositionOf(point(1 - bent, l))});
  return pins;
}

struct Laid {
  std::span<const Vec3> positions;
  std::span<const Face> faces;
};

void UnmatchStrays(const Laid& from, const Laid& to, const PointMap& map, double tolerance,
                   std::vector<bool>& matched) {
  const std::vector<Vec3> normals = VertexNormals(from.positions, from.faces);
  for (size_t i = 0; i < map.size(); ++i) {
    const Face& face = to.faces[map.points[i].face];
    if ((Blend<Vec3>(to.positions, face, map.points[i].weights) - from.positions[i]).norm() >
            tolerance ||
        normals[i].dot(AreaNormal(to.positions, face)) <= 0)
      matched[i] = false;
  }
}

}  // namespace

StatusOr<Draped> Drape(const MatchPlan& plan, const Workspace& work, const LevelFit& fit) {
  const Level& own = work.levels[fit.SideOf(kTemplate)];
  const Level& scan = work.levels[fit.SideOf(kScan)];
  SM_ASSIGN_OR_RETURN(const std::vector<bool> left_out, LeftOut(plan, work, fit.SideOf(kScan)));
  Draped draped = LiftFit(fit, own, scan);
  SM_RETURN_IF_ERROR(Snap(own.full(), scan.full().surface(), left_out, PinsOf(plan, work, fit.bent),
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
  SlideMatches(scan.full().surface().positions, laid, maps[1 - fit.bent]);
  return maps;
}

StatusOr<Both<std::vector<bool>>> MatchedVertices(const MatchPlan& plan, const Workspace& work,
                                                  const LevelFit& fit, const Both<PointMap>& maps,
                                                  const Draped* draped) {
  Both<std::vector<bool>> left_out;
  Both<Laid> laid;
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(left_out[side], LeftOut(plan, work, side));
    laid[side] = {plan.meshes[side]->surface.positions, plan.meshes[side]->surface.faces};
  }
  if (draped != nullptr) laid[fit.bent].positions = draped->positions;
  Both<std::vector<bool>> matched;
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    for (size_t i = 0; i < maps[side].size(); ++i)
      matched[side].push_back(!left_out[side][i] && !left_out[1 - side][maps[side].vertices[i]]);
    if (draped != nullptr)
      UnmatchStrays(laid[side], laid[1 - side], maps[side], fit.problem.touching_gap(),
                    matched[side]);
  });
  return matched;
}

}  // namespace smoothmap
