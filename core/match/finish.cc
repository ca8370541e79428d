#include "core/match/finish.h"

#include "core/base/parallel.h"
#include "core/match/describe.h"
#include "core/solve/refine/polish.h"

namespace smoothmap {
namespace {

bool HasHull(const MatchPlan& plan) {
  return plan.meshes[kSource]->hull.has_value() || plan.meshes[kTarget]->hull.has_value();
}

bool HasProxy(const Workspace& work) {
  return work.proxy_vertices[kSource] > 0 || work.proxy_vertices[kTarget] > 0;
}

// The vertices of a hull that the caller's map is read from.
std::vector<bool> AroundFeet(const RepairedMesh& hull) {
  std::vector<bool> is_read(hull.surface.size(), false);
  for (const FacePoint& foot : hull.followed) {
    for (const uint32_t vertex : hull.surface.faces[foot.face]) is_read[vertex] = true;
  }
  return is_read;
}

}  // namespace

bool NeedsPoints(const MatchPlan& plan, const Workspace& work) {
  return plan.outputs.precise || HasProxy(work) || HasHull(plan);
}

Status FinishMaps(const MatchPlan& plan, const Workspace& work, Both<PointMap>& maps) {
  const Both<Level>& levels = work.levels;
  if (NeedsPoints(plan, work)) {
    SM_RETURN_IF_ERROR(
        Polish({levels[kSource].shape(), levels[kTarget].shape()}, kAfterRounding, maps));
  }
  if (!HasProxy(work) && !work.is_opened()) return OkStatus();
  const bool all_count = !HasLightHull(plan, kSource) || !HasLightHull(plan, kTarget);
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const std::vector<bool> wanted =
        all_count ? std::vector<bool>() : AroundFeet(*plan.meshes[side]);
    SM_ASSIGN_OR_RETURN(maps[side], Lift(maps[side], levels[side], levels[1 - side], wanted));
    return OkStatus();
  }));
  // On the full surface, a polish would smear the two sides of the glue together.
  const auto is_polished = [&](size_t side) {
    return HasProxy(work) && !HasLightHull(plan, side) && work.openings[side] == nullptr;
  };
  return Polish({levels[kSource].full(), levels[kTarget].full()}, kAfterLifting, maps,
                {is_polished(kSource), is_polished(kTarget)});
}

Status Deliver(const MatchPlan& plan, const Workspace& work, Answer& answer) {
  Both<PointMap>& maps = answer.maps;
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    if (!plan.outputs.precise && !HasHull(plan)) maps[side].points = {};
    maps[side] = ExportMap(maps[side], *plan.meshes[side], *plan.meshes[1 - side]);
    if (!plan.outputs.precise || plan.meshes[1 - side]->is_cloud()) maps[side].points = {};
  });
  SM_ASSIGN_OR_RETURN(answer.implied_landmarks,
                      ImpliedLandmarks(plan, work, maps[kSource].vertices));
  return OkStatus();
}

}  // namespace smoothmap
