#include "transfer/face/details.h"

namespace smoothmap {

StatusOr<std::optional<FaceGuide>> FaceGuide::Of(const Both<Mesh>& meshes, const Movers& movers,
                                                 const StopCheck& stop) {
  if (meshes[kTarget].triangles.empty()) return std::nullopt;
  SM_ASSIGN_OR_RETURN(std::optional<Visage> source, VisageOf(meshes[kSource], movers, stop));
  if (!source.has_value()) return std::nullopt;
  SM_ASSIGN_OR_RETURN(Sheet sheet, Sheet::Of(meshes[kTarget], stop));
  SM_ASSIGN_OR_RETURN(Anatomy target, Anatomy::Of(std::move(sheet), stop));
  return FaceGuide{*std::move(source), std::move(target)};
}

StatusOr<Details> Details::Of(const Correspondence& link, std::optional<FaceGuide> guide) {
  Details details{ExactCopy::Of(link), {}};
  if (details.copy.has_value() || !guide.has_value()) return details;
  SM_ASSIGN_OR_RETURN(FaceLink face,
                      FaceLink::Of(link, std::move(guide->source), std::move(guide->target)));
  SM_ASSIGN_OR_RETURN(details.plan, FacePlan::Of(link, std::move(face)));
  return details;
}

}  // namespace smoothmap
