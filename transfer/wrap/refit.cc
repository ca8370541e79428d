#include "transfer/wrap/refit.h"

#include "asset/scene/cut_out.h"
#include "asset/scene/ignore.h"
#include "asset/scene/tidy.h"
#include "transfer/cloth/tailor.h"
#include "transfer/retarget/by_skin.h"
#include "transfer/rig/animations.h"
#include "transfer/rig/influences.h"
#include "transfer/wrap/wrap.h"

namespace smoothmap {
namespace {

// Into the source's own numbers: all else goes as the body does.
StatusOr<TailoredClothes> TailorParts(const Correspondence& link, const Mesh& clothes,
                                      const Allowance& allowance) {
  SM_ASSIGN_OR_RETURN(const Correspondence worn,
                      Correspondence::InPlace({&link.mesh(kSource), &clothes}, link.stop()));
  SM_ASSIGN_OR_RETURN(TailoredClothes tailored, TailorClothes(worn, link, allowance));
  std::vector<bool> is_cloth(clothes.vertex_count(), false);
  for (const uint32_t i : clothes.triangles) is_cloth[i] = true;
  for (size_t i = 0; i < is_cloth.size(); ++i) {
    if (!is_cloth[i]) tailored.motion.places[i] = link.motion().places[i];
  }
  return tailored;
}

// The share of the weights that lies on nodes without a partner.
double UnpairedShare(std::span<const SkinWeights> weights, std::span<const uint32_t> partners) {
  double sum = 0;
  for (const SkinWeights& own : weights) {
    for (const auto& [node, weight] : own) sum += partners[node] == kNone ? weight : 0;
  }
  return sum / static_cast<double>(weights.size());
}

// A skeleton with other bones bends otherwise, and only its body's weights keep clothes on it.
// `own` name the source's nodes, and `weights` are the body's.
void KeepOwnWeightsIfAlike(std::span<const SkinWeights> own, std::span<const uint32_t> partners,
                           size_t source_nodes, std::vector<SkinWeights>& weights, Notes& notes) {
  constexpr double kMostUnpaired = 0.02;
  std::vector<uint32_t> followers(source_nodes, kNone);
  for (uint32_t t = 0; t < partners.size(); ++t) {
    if (partners[t] != kNone) followers[partners[t]] = t;
  }
  if (UnpairedShare(own, followers) + UnpairedShare(weights, partners) > kMostUnpaired) {
    notes.Add("the target has other bones than the source, so the clothes take its body's weights");
    return;
  }
  for (size_t i = 0; i < own.size(); ++i) {
    std::vector<Influence> influences;
    for (const auto& [node, weight] : own[i]) {
      if (followers[node] != kNone) {
        influences.push_back({followers[node], weight});
        continue;
      }
      for (const Influence& other : weights[i])
        influences.push_back({other.joint, weight * other.weight});
    }
    weights[i] = StrongestFour(std::move(influences));
  }
}

}  // namespace

StatusOr<RefittedClothes> RefitClothes(const Correspondence& link, const RigGuide& guide,
                                       std::span<const std::string> names, Asset& source,
                                       const Asset& target, const Carry& carry, const Carry& wanted,
                                       const Allowance& allowance, Notes& notes) {
  const std::vector<bool> triangles = TrianglesNamed(source, names);
  const Mesh clothes = MeshWithOnly(source, names);
  SM_ASSIGN_OR_RETURN(TailoredClothes tailored, TailorParts(link, clothes, allowance));
  RefittedClothes result{.asset = {}, .bare_share = tailored.bare_share};
  const bool takes_its_rig = wanted.skin && IsRigged(target);
  std::vector<uint32_t> partners;
  std::vector<SkinWeights> own;
  const size_t source_nodes = source.scene.nodes.size();
  if (takes_its_rig && carry.skin) {
    SM_ASSIGN_OR_RETURN(const CarriedRig rig, FitRig(link, source, guide, {}));
    SM_ASSIGN_OR_RETURN(partners, PairBySkin(link, rig, source, target, allowance));
    result.bones = NamesOfPairs(partners, source, target);
    for (const uint32_t i : std::set(clothes.triangles.begin(), clothes.triangles.end()))
      own.push_back(rig.fit.weights()[i]);
  }
  SM_ASSIGN_OR_RETURN(result.doubts,
                      MoveScene(link, guide, tailored.motion, tailored.turns, source, carry));
  SM_ASSIGN_OR_RETURN(result.asset, CutOut(std::move(source), triangles));
  if (!takes_its_rig) return result;

  Asset& fitted = result.asset;
  SM_ASSIGN_OR_RETURN(const Correspondence worn,
                      Correspondence::InPlace({&link.mesh(kTarget), &fitted.mesh}, link.stop()));
  SM_ASSIGN_OR_RETURN(const Details details,
                      Details::Of(worn, {&target.mesh, &fitted.mesh}, {}, allowance));
  SM_ASSIGN_OR_RETURN(CarriedRig carried, FitRig(worn, target, {}, details));
  std::optional<CarriedRig> rig = std::move(carried);
  if (carry.skin) KeepOwnWeightsIfAlike(own, partners, source_nodes, rig->weights, notes);
  notes.Add("the clothes are bound to the target's skeleton, and play none of the source's clips");
  if (std::max(InfluenceCount(fitted), InfluenceCount(target)) > SkinWeights().size())
    notes.Add("the clothes have the heaviest four influences a vertex");
  Notes of_the_other_way;
  fitted.scene.animations.clear();
  SM_RETURN_IF_ERROR(BindToRig(target, *rig, fitted, link.stop(), of_the_other_way));
  if (wanted.animations)
    SM_RETURN_IF_ERROR(CarryAnimations(target, rig, fitted, link.stop(), of_the_other_way));
  RemoveNodes(fitted.scene, rig->replaced);
  SM_ASSIGN_OR_RETURN(fitted, Asset::Of(std::move(fitted.scene)));
  return result;
}

}  // namespace smoothmap
