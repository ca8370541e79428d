#include "transfer/rig/weights.h"

#include "core/base/parallel.h"
#include "transfer/rig/overhang.h"
#include "transfer/rig/skin_blend.h"

namespace smoothmap {
namespace {

void BlendOnTarget(const Correspondence& link, std::span<const uint32_t> origins,
                   std::vector<SkinWeights>& weights) {
  constexpr double kWidth = 0.04;  // at unit area, where a man's arm is 0.07 thick
  const RepairedMesh& target = link.reached(kTarget);
  const Surface& surface = target.surface;
  std::vector<uint32_t> own_origins;
  std::vector<SkinWeights> own;
  for (const uint32_t vertex : surface.given_vertex) {
    own_origins.push_back(origins[vertex]);
    own.push_back(weights[vertex]);
  }
  BlendBetweenParts(surface, own_origins,
                    kWidth * link.repaired(kTarget).surface.scale / surface.scale, link.stop(),
                    own);
  for (size_t j = 0; j < weights.size(); ++j) weights[j] = own[target.surface_vertex[j]];
}

}  // namespace

StatusOr<std::vector<SkinWeights>> TransferSkin(const Correspondence& link,
                                                std::span<const Joint> joints,
                                                std::span<const SkinWeights> skin) {
  const RepairedMesh& source = link.repaired(kSource);
  const bool in_parts = source.hull.has_value() && !source.component.empty();
  std::vector<FacePoint> beneath;
  if (in_parts) {
    SM_ASSIGN_OR_RETURN(beneath, PointsUnderOverhangs(link, joints, skin));
  }
  std::vector<SkinWeights> transferred(link.mesh(kTarget).vertex_count());
  std::vector<uint32_t> origins(beneath.size());
  SM_RETURN_IF_ERROR(ForEachIndex(transferred.size(), link.stop(), [&](size_t j) {
    const FacePoint& point = in_parts ? beneath[j] : link.Point(kTarget, j);
    const Face corners = link.Corners(kSource, point.face);
    transferred[j] = WeightsAt(skin, corners, point.weights);
    if (in_parts) origins[j] = source.component[corners[0]];
  }));
  if (in_parts && !link.repaired(kTarget).is_cloud()) BlendOnTarget(link, origins, transferred);
  if (link.gaps() != nullptr) link.gaps()->Fill(transferred);
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  return transferred;
}

}  // namespace smoothmap
