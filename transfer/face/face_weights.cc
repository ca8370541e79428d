#include "transfer/face/face_weights.h"

#include <algorithm>
#include <set>

namespace smoothmap {
namespace {

// Those of the witness that is most like the others, so that a tongue's joints stay out.
SkinWeights TypicalWeights(std::span<const Carriers::Witness> witnesses,
                           std::span<const SkinWeights> given) {
  const auto likeness = [&](const Carriers::Witness& own) {
    double sum = 0;
    for (const auto& [vertex, weight] : witnesses)
      sum += weight * SharedWeight(given[own.vertex], given[vertex]);
    return sum;
  };
  return given[std::ranges::max(witnesses, {}, likeness).vertex];
}

// A joint's weight is filled in as an offset along x would be.
Status FillWeights(const Sheet& sheet, const Interior& interior, const Both<SkinWeights>& carriers,
                   const StopCheck& stop, std::span<SkinWeights> weights) {
  std::set<uint32_t> joints;
  const auto note = [&](const SkinWeights& own) {
    for (const auto& [joint, weight] : own) {
      if (weight > 0) joints.insert(joint);
    }
  };
  std::ranges::for_each(carriers, note);
  for (const Interior::Member& held : interior.held()) note(weights[held.vertex]);
  const std::vector<Interior::Member>& members = interior.members();
  std::vector<std::vector<Influence>> influences(members.size());
  std::vector<Vec3> values(sheet.size(), Vec3::Zero());
  for (const uint32_t joint : joints) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    for (const Interior::Member& held : interior.held())
      values[held.vertex].x() = WeightOn(weights[held.vertex], joint);
    const auto motion_of = [&](size_t carrier) {
      return Eigen::Affine3d(Eigen::Translation3d(WeightOn(carriers[carrier], joint), 0, 0));
    };
    interior.Fill(sheet, {motion_of(kUpper), motion_of(kLower)}, values);
    for (size_t m = 0; m < members.size(); ++m) {
      if (const double weight = values[members[m].vertex].x(); weight > 1e-3)
        influences[m].push_back({joint, static_cast<float>(weight)});
    }
  }
  for (size_t m = 0; m < members.size(); ++m) {
    if (!influences[m].empty())
      weights[members[m].vertex] = StrongestFour(std::move(influences[m]));
  }
  return OkStatus();
}

}  // namespace

Status MendFaceWeights(const FacePlan& plan, std::span<const SkinWeights> given,
                       const StopCheck& stop, std::span<SkinWeights> weights) {
  const Sheet& sheet = plan.face.sheet(kTarget);
  for (const auto& [vertex, role, point, nearness] : plan.skin) {
    const std::array mixed = {
        WeightsAt(given, plan.face.sheet(kSource).faces[point.face], point.weights),
        weights[vertex]};
    weights[vertex] = WeightsAt(mixed, {0, 1, 1}, {nearness, 1 - nearness, 0});
  }
  for (const FacePlan::Inside& inside : plan.insides) {
    const Carriers& carriers = inside.carriers;
    if (carriers.witnesses(kUpper).empty()) continue;
    const SkinWeights upper = TypicalWeights(carriers.witnesses(kUpper), given);
    const SkinWeights lower = carriers.witnesses(kLower).empty()
                                  ? upper
                                  : TypicalWeights(carriers.witnesses(kLower), given);
    SM_RETURN_IF_ERROR(
        FillWeights(sheet, inside.interiors[kTarget], {upper, lower}, stop, weights));
  }
  for (const Rooted& own : plan.rooted)
    weights[own.vertex] = WeightsAt(weights, sheet.faces[own.root.face], own.root.weights);
  for (const uint32_t i : plan.Vertices()) weights[i] = weights[sheet.weld[i]];
  return OkStatus();
}

}  // namespace smoothmap
