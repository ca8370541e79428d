#include "transfer/rig/weights.h"

#include "core/base/parallel.h"
#include "transfer/face/face_weights.h"
#include "transfer/rig/loose_parts.h"
#include "transfer/rig/overhang.h"
#include "transfer/rig/riding.h"
#include "transfer/rig/skin_blend.h"
#include "transfer/rig/webbing.h"

namespace smoothmap {
namespace {

void BlendOnTarget(const Correspondence& link, const RigGuide& guide,
                   std::span<const uint32_t> origins, std::vector<SkinWeights>& weights) {
  constexpr double kWidth = 0.04;  // at unit area, where a man's arm is 0.07 thick
  const RepairedMesh& target = link.reached(kTarget);
  const Surface& surface = target.surface;
  std::vector<uint32_t> own_origins;
  std::vector<SkinWeights> own;
  for (const uint32_t vertex : surface.given_vertex) {
    own_origins.push_back(origins[vertex]);
    own.push_back(weights[vertex]);
  }
  Webbing webbing(link, weights);
  const auto parted = [&](uint32_t i, uint32_t j) {
    return !guide.MapMayJump() && webbing.Spans(surface.given_vertex[i], surface.given_vertex[j]);
  };
  BlendBetweenParts(surface, own_origins,
                    kWidth * link.repaired(kTarget).surface.scale / surface.scale, parted,
                    link.stop(), own);
  for (size_t j = 0; j < weights.size(); ++j) weights[j] = own[target.surface_vertex[j]];
}

Status FinishWeights(const Correspondence& link, const RigFit& fit, const Figure& figure,
                     std::vector<SkinWeights>& weights) {
  const std::optional<StandIn>& stand_in = fit.guide().stand_in;
  if (stand_in.has_value()) SM_RETURN_IF_ERROR(RideOnTheBody(link, figure, *stand_in, weights));
  if (const std::optional<Mirror>& mirror = fit.mirror(); mirror.has_value())
    SM_RETURN_IF_ERROR(mirror->EvenWeights(link, figure, weights));
  if (stand_in.has_value())
    SM_RETURN_IF_ERROR(SteadyRiders(figure, *stand_in, link.stop(), weights));
  return StiffenLooseParts(link, fit, figure, weights);
}

}  // namespace

StatusOr<std::vector<SkinWeights>> TransferSkin(const Correspondence& link, const Details& details,
                                                const RigFit& fit) {
  const std::span<const SkinWeights> skin = fit.weights();
  if (details.copy.has_value()) {
    std::vector<SkinWeights> copied;
    for (const uint32_t original : details.copy->originals) copied.push_back(skin[original]);
    return copied;
  }
  const RepairedMesh& source = link.repaired(kSource);
  const bool in_parts = source.hull.has_value() && !source.component.empty();
  std::vector<FacePoint> beneath;
  if (in_parts) {
    SM_ASSIGN_OR_RETURN(beneath, PointsUnderOverhangs(link, fit.joints(), skin));
  }
  std::vector<SkinWeights> transferred(link.mesh(kTarget).vertex_count());
  std::vector<uint32_t> origins(beneath.size());
  SM_RETURN_IF_ERROR(ForEachIndex(transferred.size(), link.stop(), [&](size_t j) {
    const FacePoint& point = in_parts ? beneath[j] : link.Point(kTarget, j);
    const Face corners = link.Corners(kSource, point.face);
    transferred[j] = WeightsAt(skin, corners, point.weights);
    if (in_parts) origins[j] = source.component[corners[0]];
  }));
  if (in_parts && !link.repaired(kTarget).is_cloud())
    BlendOnTarget(link, fit.guide(), origins, transferred);
  if (link.gaps() != nullptr) link.gaps()->Fill(transferred);
  if (details.drape.has_value()) SM_RETURN_IF_ERROR(details.drape->Fill(transferred, link.stop()));
  if (const std::optional<Figure>& figure = fit.guide().figure; figure.has_value())
    SM_RETURN_IF_ERROR(FinishWeights(link, fit, *figure, transferred));
  if (details.plan.has_value())
    SM_RETURN_IF_ERROR(MendFaceWeights(*details.plan, skin, link.stop(), transferred));
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  return transferred;
}

}  // namespace smoothmap
