#include "transfer/face/details.h"

#include "transfer/face/islands.h"

namespace smoothmap {

StatusOr<std::optional<FaceGuide>> FaceGuide::Of(const Both<Mesh>& meshes, const Movers& movers,
                                                 const Allowance& allowance,
                                                 const StopCheck& stop) {
  constexpr size_t kBytesPerTriangle = 300;  // for a sheet, its index, and a copy on trial
  if (meshes[kTarget].triangles.empty() || movers.empty()) return std::nullopt;
  SM_ASSIGN_OR_RETURN(std::optional<Visage> source, VisageOf(meshes[kSource], movers, stop));
  if (!source.has_value()) return std::nullopt;
  // So far, the memory was that of the link, which is not made yet. A close-up has a second one.
  SM_RETURN_IF_ERROR(
      Ask(allowance, 2 * kBytesPerTriangle *
                         (meshes[kSource].triangle_count() + meshes[kTarget].triangle_count())));
  SM_ASSIGN_OR_RETURN(Sheet sheet, Sheet::Of(meshes[kTarget], stop));
  SM_ASSIGN_OR_RETURN(Anatomy target, Anatomy::Of(std::move(sheet), stop));
  SM_ASSIGN_OR_RETURN(target, WithEyesApart(std::move(target), stop));
  FaceGuide guide{*std::move(source), std::move(target), {}, false};
  std::optional<Countenance> from = Countenance::Of(guide.source.anatomy());
  std::optional<Countenance> to = Countenance::Of(guide.target);
  if (from.has_value() && to.has_value()) {
    guide.has_only_face_shapes = KeepToTheHead(guide.source.sheet(), *from, movers.shapes);
    guide.countenances = {*std::move(from), *std::move(to)};
  }
  return guide;
}

StatusOr<Details> Details::Of(const Correspondence& link, const Both<const Mesh*>& meshes,
                              std::optional<FaceGuide> guide, const Allowance& allowance) {
  Details details{ExactCopy::Of(link, meshes), {}, {}, {}};
  if (link.is_in_place() && !details.copy.has_value()) {
    SM_ASSIGN_OR_RETURN(details.drape, Drape::Of(link, allowance));
  }
  if (details.copy.has_value() || !guide.has_value()) return details;
  details.close_up = std::move(guide->close_up);
  const Correspondence& near = details.LinkOfTheFace(link);
  SM_ASSIGN_OR_RETURN(FaceLink face,
                      FaceLink::Of(near, std::move(guide->source), std::move(guide->target)));
  SM_ASSIGN_OR_RETURN(details.plan, FacePlan::Of(near, std::move(face)));
  return details;
}

std::vector<Both<Ball>> Details::Eyeballs() const {
  std::vector<Both<Ball>> balls;
  if (!plan.has_value()) return balls;
  for (const OrganPair& pair : plan->face.pairs) {
    const Ball* const from = plan->face.organ(kSource, pair).ball();
    const Ball* const to = plan->face.organ(kTarget, pair).ball();
    if (from != nullptr && to != nullptr) balls.push_back({*from, *to});
  }
  return balls;
}

}  // namespace smoothmap
