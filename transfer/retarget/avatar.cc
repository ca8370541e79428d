#include "transfer/retarget/avatar.h"

#include <algorithm>

#include "transfer/morphs/morphs.h"
#include "transfer/retarget/by_skin.h"

namespace smoothmap {

AvatarKeeper::AvatarKeeper(const Asset& source, const Asset& target)
    : source_(source), target_(target) {
  for (const AvatarExpression& expression : AvatarExpressions(target.scene)) {
    own_.push_back({expression, {}});
    for (const AvatarExpression::Bind& bind : expression.binds)
      own_.back().shapes.push_back(
          target.scene.meshes[target.scene.nodes[bind.node].mesh].morph_names[bind.morph]);
  }
  if (!IsAnAvatar(source.scene)) return;
  // As they are called once they are carried.
  std::map<std::pair<uint32_t, uint32_t>, std::string> names;
  for (const MorphName& morph : ShownMorphs(source)) {
    for (const auto& [instance, t] : morph.targets)
      names[{source.instances[instance].node, t}] = morph.name;
  }
  for (const AvatarExpression& expression : AvatarExpressions(source.scene)) {
    brought_.push_back({expression, {}});
    for (const AvatarExpression::Bind& bind : expression.binds)
      brought_.back().shapes.push_back(names[{bind.node, bind.morph}]);
  }
}

Status AvatarKeeper::ChooseBones(const Correspondence& link, const CarriedRig& rig,
                                 const Allowance& allowance) {
  bones_ = HumanBonesOf(source_.scene);
  if (!bones_.empty() || !IsRigged(target_)) return OkStatus();
  bones_ = HumanBonesOf(target_.scene);
  if (bones_.empty()) return OkStatus();
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> partners,
                      PairBySkin(link, rig, source_, target_, allowance));
  for (auto& [name, node] : bones_) node = partners[node];
  return OkStatus();
}

void AvatarKeeper::ApplyBones(const CarriedRig& rig, Scene& scene, Notes& notes) const {
  HumanBones found;
  std::vector<std::string> lost;
  for (const auto& [name, node] : bones_) {
    if (node != kNone && rig.nodes[node] != kNone) {
      found[name] = rig.nodes[node];
    } else {
      lost.push_back(name);
    }
  }
  if (found.empty() || std::ranges::any_of(lost, IsARequiredBone)) {
    if (IsAnAvatar(scene) || !lost.empty())
      notes.Add("the result is no VRM avatar, since the carried rig lacks humanoid bones: {}",
                Listed(lost));
    return RemoveAvatar(scene);
  }
  if (!lost.empty())
    notes.Add("VRM's humanoid loses {}, for which the carried rig has no joints", Listed(lost));
  if (!IsAnAvatar(scene)) {
    notes.Add(
        "the source's VRM humanoid is carried, but not its springs, its gaze or its author and "
        "terms of use; fill those in");
  }
  SetHumanBones(scene, found);
  std::vector<uint32_t> alive = Iota(rig.replaced.size());
  for (uint32_t& node : alive) node = rig.replaced[node] ? kNone : node;
  if (RenumberVrmNodes(scene, alive))
    notes.Add(
        "the target's VRM springs or constraints are removed, since they name its old joints");
}

void AvatarKeeper::ApplyExpressions(Asset& target, Notes& notes) const {
  std::map<std::string, std::set<std::pair<uint32_t, uint32_t>>> places;
  for (const MorphName& morph : ShownMorphs(target)) {
    for (const auto& [instance, t] : morph.targets)
      places[morph.name].emplace(target.instances[instance].node, t);
  }
  const auto rebound = [&](const Named& named) {
    AvatarExpression expression = named.expression;
    expression.binds.clear();
    std::set<std::string> done;
    for (size_t b = 0; b < named.shapes.size(); ++b) {
      if (!done.insert(named.shapes[b]).second) continue;
      for (const auto& [node, morph] : places[named.shapes[b]])
        expression.binds.push_back({node, morph, named.expression.binds[b].weight});
    }
    return expression;
  };
  std::vector<std::string> idle;
  for (const Named& named : own_) {
    const AvatarExpression expression = rebound(named);
    if (expression.binds.empty() && !named.shapes.empty()) idle.push_back(expression.name);
    SetExpression(target.scene, expression);
  }
  for (const Named& named : brought_) {
    const AvatarExpression expression = rebound(named);
    if (expression.binds.empty()) continue;
    std::erase(idle, expression.name);
    SetExpression(target.scene, expression);
  }
  if (!idle.empty())
    notes.Add("the target's VRM expressions {} play no shape now, since theirs are replaced",
              Listed(idle));
}

void AvatarKeeper::Apply(const std::optional<CarriedRig>& rig, bool has_new_morphs, Asset& target,
                         Notes& notes) const {
  if (rig.has_value()) ApplyBones(*rig, target.scene, notes);
  ListVrmMaterials(target.scene);
  if (!has_new_morphs) return;
  if (IsAnAvatar(target.scene)) return ApplyExpressions(target, notes);
  if (!brought_.empty())
    notes.Add("the source's VRM expressions are left out, since the result has no humanoid");
}

void TrimAvatar(bool keeps_its_body, bool keeps_its_morphs, Scene& scene, Notes& notes) {
  if (!IsAnAvatar(scene)) return;
  if (!keeps_its_body) {
    notes.Add("the result is no VRM avatar, since it lacks the source's rigged body");
    return RemoveAvatar(scene);
  }
  if (keeps_its_morphs) return;
  for (AvatarExpression& expression : AvatarExpressions(scene)) {
    if (std::exchange(expression.binds, {}).empty()) continue;
    notes.Add("the VRM expressions play no shapes, since none are carried");
    SetExpression(scene, expression);
  }
}

}  // namespace smoothmap
