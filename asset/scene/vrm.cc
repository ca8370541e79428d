#include "asset/scene/vrm.h"

#include <algorithm>

namespace smoothmap {
namespace {

constexpr const char* kVrm0 = "VRM";
constexpr const char* kVrm1 = "VRMC_vrm";
constexpr const char* kVrmSprings = "VRMC_springBone";
constexpr const char* kVrmConstraint = "VRMC_node_constraint";

// As VRM 0 and as VRM 1 say it.
using VrmTerm = std::array<std::string_view, 2>;
constexpr std::array<VrmTerm, 4> kThumbTerms = {{{"leftThumbProximal", "leftThumbMetacarpal"},
                                                 {"leftThumbIntermediate", "leftThumbProximal"},
                                                 {"rightThumbProximal", "rightThumbMetacarpal"},
                                                 {"rightThumbIntermediate", "rightThumbProximal"}}};
constexpr std::array<VrmTerm, 17> kPresetTerms = {{{"neutral", "neutral"},
                                                   {"a", "aa"},
                                                   {"i", "ih"},
                                                   {"u", "ou"},
                                                   {"e", "ee"},
                                                   {"o", "oh"},
                                                   {"blink", "blink"},
                                                   {"joy", "happy"},
                                                   {"angry", "angry"},
                                                   {"sorrow", "sad"},
                                                   {"fun", "relaxed"},
                                                   {"lookup", "lookUp"},
                                                   {"lookdown", "lookDown"},
                                                   {"lookleft", "lookLeft"},
                                                   {"lookright", "lookRight"},
                                                   {"blink_l", "blinkLeft"},
                                                   {"blink_r", "blinkRight"}}};

std::string InVrmVersion(size_t version, std::span<const VrmTerm> terms, const std::string& term,
                         const std::string& otherwise) {
  for (const VrmTerm& known : terms) {
    if (known[1 - version] == term) return std::string(known[version]);
  }
  return otherwise;
}

const Json& VrmOf(const Json& holder, const char* name) {
  return Member(Member(holder, "extensions"), name);
}

bool IsVrm0(const Scene& scene) {
  return !VrmOf(scene.rest, kVrm1).is_object() && VrmOf(scene.rest, kVrm0).is_object();
}

// Makes objects of all on the way to it.
Json& MadeMember(Json& json, std::initializer_list<std::string> path) {
  Json* at = &json;
  for (const std::string& key : path) {
    if (!at->is_object()) *at = Json::object();
    at = &(*at)[key];
  }
  return *at;
}

Json* FoundMember(Json& json, std::initializer_list<const char*> path) {
  Json* at = &json;
  for (const char* key : path) {
    if (!at->is_object() || !at->contains(key)) return nullptr;
    at = &(*at)[key];
  }
  return at;
}

const Json& ListOrNothing(const Json& json) {
  static const Json kNothing = Json::array();
  return json.is_array() ? json : kNothing;
}

void AddVrmBind(const Scene& scene, uint32_t node, const Json& bind, double whole,
                AvatarExpression& expression) {
  if (node == kNone || scene.nodes[node].mesh == kNone) return;
  const uint32_t morph =
      IndexOrNone(Member(bind, "index"), scene.meshes[scene.nodes[node].mesh].morph_names.size());
  if (morph != kNone)
    expression.binds.push_back({node, morph, NumberOr(Member(bind, "weight"), whole) / whole});
}

AvatarExpression Vrm0Group(const Json& group) {
  const std::string preset = InVrmVersion(1, kPresetTerms, TextOr(Member(group, "presetName")), "");
  return {.name = preset.empty() ? TextOr(Member(group, "name")) : preset,
          .is_preset = !preset.empty(),
          .switches = {{"isBinary", Member(group, "isBinary") == true}}};
}

std::vector<AvatarExpression> Vrm0Expressions(const Scene& scene) {
  std::vector<uint32_t> holders(scene.meshes.size(), kNone);
  for (uint32_t node = 0; node < scene.nodes.size(); ++node) {
    if (scene.nodes[node].mesh != kNone) holders[scene.nodes[node].mesh] = node;
  }
  std::vector<AvatarExpression> expressions;
  for (const Json& group : ListOrNothing(
           Member(Member(VrmOf(scene.rest, kVrm0), "blendShapeMaster"), "blendShapeGroups"))) {
    expressions.push_back(Vrm0Group(group));
    for (const Json& bind : ListOrNothing(Member(group, "binds"))) {
      const uint32_t mesh = IndexOrNone(Member(bind, "mesh"), holders.size());
      if (mesh != kNone) AddVrmBind(scene, holders[mesh], bind, 100, expressions.back());
    }
  }
  return expressions;
}

void SetVrm0Expression(Scene& scene, const AvatarExpression& expression) {
  Json& groups =
      MadeMember(scene.rest, {"extensions", kVrm0, "blendShapeMaster", "blendShapeGroups"});
  if (!groups.is_array()) groups = Json::array();
  Json binds = Json::array();
  for (const auto& [node, morph, weight] : expression.binds)
    binds.push_back({{"mesh", scene.nodes[node].mesh}, {"index", morph}, {"weight", 100 * weight}});
  bool is_new = true;
  for (Json& group : groups) {
    if (Vrm0Group(group).name != expression.name) continue;
    MadeMember(group, {"binds"}) = binds;
    is_new = false;
  }
  if (!is_new) return;
  groups.push_back({{"name", expression.name},
                    {"presetName", InVrmVersion(0, kPresetTerms, expression.name, "unknown")},
                    {"binds", binds},
                    {"isBinary", Member(expression.switches, "isBinary") == true}});
}

// Returns whether all the nodes that it names are still there.
// NOLINTNEXTLINE(misc-no-recursion): ParseJson bounds the depth.
bool RenumberNamedNodes(Json& json, std::span<const uint32_t> numbers, bool names_a_node = false) {
  static const std::set<std::string> kKeys = {"node", "center", "source", "bones"};
  if (const uint32_t node = names_a_node ? IndexOrNone(json, numbers.size()) : kNone;
      node != kNone) {
    json = numbers[node];
    return numbers[node] != kNone;
  }
  if (!json.is_structured()) return true;
  bool whole = true;
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (json.is_object() && item.key() == "extras") continue;
    whole &= RenumberNamedNodes(*item, numbers,
                                json.is_array() ? names_a_node : kKeys.contains(item.key()));
  }
  return whole;
}

// Of a list or an object, keeps the entries whose nodes are still there.
void RenumberEntries(Json* entries, std::span<const uint32_t> numbers) {
  if (entries == nullptr || !entries->is_structured()) return;
  for (auto entry = entries->begin(); entry != entries->end();)
    entry = RenumberNamedNodes(*entry, numbers) ? std::next(entry) : entries->erase(entry);
}

}  // namespace

bool IsVrmExtension(std::string_view name) { return name == kVrm0 || name.starts_with("VRMC_"); }

bool IsAnAvatar(const Scene& scene) {
  return IsVrm0(scene) || VrmOf(scene.rest, kVrm1).is_object();
}

HumanBones HumanBonesOf(const Scene& scene) {
  const bool is_old = IsVrm0(scene);
  const Json& listed =
      Member(Member(VrmOf(scene.rest, is_old ? kVrm0 : kVrm1), "humanoid"), "humanBones");
  HumanBones bones;
  if (is_old ? !listed.is_array() : !listed.is_object()) return bones;
  for (auto bone = listed.begin(); bone != listed.end(); ++bone) {
    const std::string name = is_old ? TextOr(Member(*bone, "bone")) : bone.key();
    const uint32_t node = IndexOrNone(Member(*bone, "node"), scene.nodes.size());
    if (node != kNone) bones[is_old ? InVrmVersion(1, kThumbTerms, name, name) : name] = node;
  }
  return bones;
}

bool IsARequiredBone(std::string_view name) {
  const auto ends = [&](std::string_view ending) { return name.ends_with(ending); };
  return std::ranges::any_of(std::array{"hips", "spine", "head", "Leg", "Foot", "Arm", "Hand"},
                             ends);
}

std::vector<AvatarExpression> AvatarExpressions(const Scene& scene) {
  if (IsVrm0(scene)) return Vrm0Expressions(scene);
  std::vector<AvatarExpression> expressions;
  for (const std::string_view kind : {"preset", "custom"}) {
    const Json& listed = Member(Member(VrmOf(scene.rest, kVrm1), "expressions"), kind);
    for (auto given = listed.begin(); listed.is_object() && given != listed.end(); ++given) {
      AvatarExpression expression{.name = given.key(), .is_preset = kind == "preset"};
      for (const char* key : {"isBinary", "overrideBlink", "overrideLookAt", "overrideMouth"}) {
        if (given->contains(key)) expression.switches[key] = Member(*given, key);
      }
      for (const Json& bind : ListOrNothing(Member(*given, "morphTargetBinds")))
        AddVrmBind(scene, IndexOrNone(Member(bind, "node"), scene.nodes.size()), bind, 1,
                   expression);
      expressions.push_back(std::move(expression));
    }
  }
  return expressions;
}

void SetHumanBones(Scene& scene, const HumanBones& bones) {
  if (!IsAnAvatar(scene)) {
    scene.extensions_used.insert(kVrm1);
    MadeMember(scene.rest, {"extensions", kVrm1}) = {
        {"specVersion", "1.0"},
        {"meta",
         {{"name", "unnamed"},
          {"authors", {"unknown"}},
          {"licenseUrl", "https://vrm.dev/licenses/1.0/"}}}};
  }
  const bool is_old = IsVrm0(scene);
  Json listed = is_old ? Json::array() : Json::object();
  for (const auto& [name, node] : bones) {
    if (is_old) {
      listed.push_back({{"bone", InVrmVersion(0, kThumbTerms, name, name)},
                        {"node", node},
                        {"useDefaultValues", true}});
    } else {
      listed[name] = {{"node", node}};
    }
  }
  MadeMember(scene.rest, {"extensions", is_old ? kVrm0 : kVrm1, "humanoid", "humanBones"}) = listed;
  if (is_old && bones.contains("head"))
    MadeMember(scene.rest, {"extensions", kVrm0, "firstPerson", "firstPersonBone"}) =
        bones.at("head");
}

void SetExpression(Scene& scene, const AvatarExpression& expression) {
  if (IsVrm0(scene)) return SetVrm0Expression(scene, expression);
  Json& stored =
      MadeMember(scene.rest, {"extensions", kVrm1, "expressions",
                              expression.is_preset ? "preset" : "custom", expression.name});
  if (!stored.is_object()) stored = expression.switches;
  stored.erase("morphTargetBinds");
  for (const auto& [node, morph, weight] : expression.binds)
    stored["morphTargetBinds"].push_back({{"node", node}, {"index", morph}, {"weight", weight}});
}

bool RenumberVrmNodes(Scene& scene, std::span<const uint32_t> numbers) {
  const auto find = [&](const char* extension, const char* part, const char* list) {
    return FoundMember(scene.rest, {"extensions", extension, part, list});
  };
  for (const char* extension : {kVrm0, kVrm1})
    RenumberEntries(find(extension, "humanoid", "humanBones"), numbers);
  RenumberEntries(find(kVrm1, "firstPerson", "meshAnnotations"), numbers);
  for (const char* kind : {"preset", "custom"}) {
    Json* const expressions = find(kVrm1, "expressions", kind);
    if (expressions == nullptr) continue;
    for (Json& expression : *expressions)
      RenumberEntries(FoundMember(expression, {"morphTargetBinds"}), numbers);
  }
  Json* const eye = find(kVrm0, "firstPerson", "firstPersonBone");
  if (eye != nullptr && !RenumberNamedNodes(*eye, numbers, true)) *eye = -1;

  // Springs name their colliders by number, so they stay or go as one.
  bool lost = false;
  Json* const sway = FoundMember(scene.rest, {"extensions", kVrm0, "secondaryAnimation"});
  if (sway != nullptr && !RenumberNamedNodes(*sway, numbers)) {
    *sway = {{"boneGroups", Json::array()}, {"colliderGroups", Json::array()}};
    lost = true;
  }
  const auto renumber = [&](Json& holder, const char* name) {
    Json* const extension = FoundMember(holder, {"extensions", name});
    if (extension != nullptr && !RenumberNamedNodes(*extension, numbers))
      lost |= EraseExtension(holder, name);
  };
  renumber(scene.rest, kVrmSprings);
  for (Node& node : scene.nodes) renumber(node.rest, kVrmConstraint);
  return lost;
}

void RemoveAvatar(Scene& scene) {
  for (const char* name : {kVrm0, kVrm1, kVrmSprings, kVrmConstraint}) {
    EraseExtension(scene.rest, name);
    for (Node& node : scene.nodes) EraseExtension(node.rest, name);
    scene.extensions_used.erase(name);
    scene.extensions_required.erase(name);
  }
}

void ListVrmMaterials(Scene& scene) {
  Json* const listed = FoundMember(scene.rest, {"extensions", kVrm0, "materialProperties"});
  const std::vector<Material>& materials = scene.appearance.materials;
  while (listed != nullptr && listed->is_array() && listed->size() < materials.size())
    listed->push_back({{"name", materials[listed->size()].name}, {"shader", "VRM_USE_GLTFSHADER"}});
}

Status CheckAvatar(const Asset& asset, Notes& notes) {
  constexpr double kLeastCosine = 0.9;  // 26°
  const HumanBones bones = HumanBonesOf(asset.scene);
  if (bones.empty()) {
    return InvalidArgument(
        "VRM needs humanoid bones, and the result has none; carry the skin of a VRM file, or write "
        "GLB");
  }
  const auto points_left = [&](const char* from, const char* to) {
    if (!bones.contains(from) || !bones.contains(to)) return true;
    const Vec3 way = asset.pose.worlds[bones.at(to)].translation() -
                     asset.pose.worlds[bones.at(from)].translation();
    return (IsVrm0(asset.scene) ? -way.x() : way.x()) >= kLeastCosine * way.norm();
  };
  if (!points_left("rightUpperArm", "leftUpperArm")) {
    notes.Add("VRM wants an avatar to face {}z, and this one does not; turn the target",
              IsVrm0(asset.scene) ? "-" : "+");
  } else if (!points_left("leftUpperArm", "leftHand") ||
             !points_left("rightHand", "rightUpperArm")) {
    notes.Add(
        "VRM wants an avatar to rest in a T, and this one does not; its arms will be off in VRM's "
        "clips");
  }
  return OkStatus();
}

}  // namespace smoothmap
