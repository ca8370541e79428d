#include "transfer/face/face_plan.h"

#include "core/base/parallel.h"

namespace smoothmap {

StatusOr<FacePlan> FacePlan::Of(const Correspondence& link, FaceLink face) {
  FacePlan plan{std::move(face), {}, {}, {}};
  const Both<Visage>& visages = plan.face.visages;
  SM_ASSIGN_OR_RETURN(plan.skin, MeetAtRims(link, plan.face, plan.face.pairs, kTarget));
  SM_ASSIGN_OR_RETURN(plan.rooted, RootsOf(visages[kTarget], link.stop()));
  for (const OrganPair& pair : plan.face.pairs) {
    Both<Interior> interiors;
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
      SM_ASSIGN_OR_RETURN(interiors[side],
                          Interior::Of(visages[side], plan.face.organ(side, pair), link.stop()));
      return OkStatus();
    }));
    Carriers carriers(visages[kSource], plan.face.organ(kSource, pair), &interiors[kSource]);
    plan.insides.push_back({std::move(interiors), std::move(carriers)});
  }
  return plan;
}

std::vector<uint32_t> FacePlan::Vertices() const {
  const Sheet& sheet = face.sheet(kTarget);
  std::vector<bool> planned(sheet.size(), false);
  for (const SkinLanding& landing : skin) planned[landing.vertex] = true;
  for (const Rooted& own : rooted) planned[own.vertex] = true;
  for (const Inside& inside : insides) {
    for (const Interior::Member& member : inside.interiors[kTarget].members())
      planned[member.vertex] = true;
  }
  std::vector<uint32_t> vertices;
  for (uint32_t i = 0; i < sheet.size(); ++i) {
    if (planned[sheet.weld[i]]) vertices.push_back(i);
  }
  return vertices;
}

}  // namespace smoothmap
