// Keeps what VRM says of a target true while its rig and shapes are replaced.
#pragma once

#include "asset/scene/vrm.h"
#include "transfer/rig/skin.h"

namespace smoothmap {

class AvatarKeeper {
 public:
  // Before the target is edited.
  AvatarKeeper(const Asset& source, const Asset& target);

  // Before it is bound to `rig`: finds the joints that will do the work of its humanoid bones.
  Status ChooseBones(const Correspondence& link, const CarriedRig& rig, const Allowance& allowance);

  // After it is edited, but before its old joints are removed.
  void Apply(const std::optional<CarriedRig>& rig, bool has_new_morphs, Asset& target,
             Notes& notes) const;

 private:
  // An expression, with the name of the shape of each bind.
  struct Named {
    AvatarExpression expression;
    std::vector<std::string> shapes;
  };

  void ApplyBones(const CarriedRig& rig, Scene& scene, Notes& notes) const;
  void ApplyExpressions(Asset& target, Notes& notes) const;

  const Asset& source_;
  const Asset& target_;
  std::vector<Named> own_;
  std::vector<Named> brought_;
  HumanBones bones_;  // naming the source's nodes, or kNone
};

// For a source that is given back without some of what it had.
void TrimAvatar(bool keeps_its_body, bool keeps_its_morphs, Scene& scene, Notes& notes);

}  // namespace smoothmap
