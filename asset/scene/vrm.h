// What makes a scene an avatar: the extensions of VRM 0 and 1, in the words of VRM 1.
#pragma once

#include <map>

#include "asset/scene/asset.h"

namespace smoothmap {

using HumanBones = std::map<std::string, uint32_t>;  // nodes, by names such as "leftUpperArm"

struct AvatarExpression {
  struct Bind {
    uint32_t node;
    uint32_t morph;  // of that node's mesh
    double weight;   // from 0 to 1
  };

  std::string name;
  bool is_preset = false;
  std::vector<Bind> binds = {};
  Json switches = Json::object();  // isBinary, and what it overrides
};

bool IsVrmExtension(std::string_view name);
bool IsAnAvatar(const Scene& scene);

HumanBones HumanBonesOf(const Scene& scene);
// Whether VRM wants it of every avatar.
bool IsARequiredBone(std::string_view name);
std::vector<AvatarExpression> AvatarExpressions(const Scene& scene);

// A scene that is no avatar becomes one of VRM 1, with the strictest terms of use.
void SetHumanBones(Scene& scene, const HumanBones& bones);
// Adds it to an avatar, or gives its binds to the one of that name.
void SetExpression(Scene& scene, const AvatarExpression& expression);

// `numbers` has each node's new one, or kNone. What names a node that is gone is removed; returns
// whether springs or constraints were.
bool RenumberVrmNodes(Scene& scene, std::span<const uint32_t> numbers);
void RemoveAvatar(Scene& scene);
// VRM 0 wants an entry of its own for each material.
void ListVrmMaterials(Scene& scene);

// For a .vrm file: refuses what is no avatar, and notes a stance that VRM does not allow.
Status CheckAvatar(const Asset& asset, Notes& notes);

}  // namespace smoothmap
