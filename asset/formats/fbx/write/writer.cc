#include "asset/formats/fbx/conventions.h"
#include "asset/formats/fbx/fbx.h"
#include "asset/formats/fbx/write/writing.h"
#include "asset/materials/translate.h"
#include "core/base/text.h"

namespace smoothmap {
namespace fbx {
namespace {

// Joints, and what lies between two of them: programs make one skeleton only of an unbroken chain.
std::vector<bool> FindBones(const Scene& scene, const Pose& pose) {
  std::vector<bool> is_joint(scene.nodes.size(), false);
  for (const uint32_t n : pose.shown) {
    if (scene.nodes[n].skin == kNone) continue;
    for (const uint32_t joint : scene.skins[scene.nodes[n].skin].joints)
      is_joint[joint] = scene.nodes[joint].mesh == kNone;
  }
  std::vector<bool> holds_a_joint = is_joint;
  pose.MarkAncestors(holds_a_joint);
  std::vector<bool> is_bone = is_joint;
  for (const uint32_t n : pose.shown) {
    if (pose.parents[n] != kNone && is_bone[pose.parents[n]] && holds_a_joint[n]) is_bone[n] = true;
  }
  return is_bone;
}

std::string_view ClassOf(const Node& node, bool is_bone) {
  if (node.mesh != kNone) return "Mesh";
  for (const std::string_view kept : {"LimbNode", "LodGroup", "Null"}) {
    if (node.fbx_class == kept) return kept;
  }
  return is_bone || node.fbx_class == "Limb" || node.fbx_class == "Root" ? "LimbNode" : "Null";
}

void WriteModel(uint32_t n, bool is_bone, Writing& writing) {
  const Node& node = writing.scene.nodes[n];
  const uint32_t parent = writing.pose.parents[n];
  const std::string_view kind = ClassOf(node, is_bone);
  writing.armatures[n] = kind != "LimbNode" ? n
                         : parent == kNone  ? kNone
                                            : writing.armatures[parent];
  Stream& out = writing.objects;
  {
    const auto model = writing.Open("Model", "Model",
                                    node.name.empty() ? fmt::format("node{}", n) : node.name, kind);
    writing.models[n] = model.id;
    out.Add("Version", 232);
    const auto properties = out.Open("Properties70");
    out.Property("InheritType", "enum", "", 1);
    out.Property("DefaultAttributeIndex", "int", "", 0);
    const std::array values = {node.transform.translation, ToEuler(node.transform.rotation),
                               node.transform.scale};
    for (size_t path = 0; path < values.size(); ++path)
      out.Property(kPathProperties[path], kPathProperties[path], "A", values[path]);
    // A group of levels of detail hides them itself.
    if (node.is_hidden && (parent == kNone || writing.scene.nodes[parent].fbx_class != "LodGroup"))
      out.Property("Visibility", "Visibility", "A", 0.0);
  }
  writing.Connect(writing.models[n], parent == kNone ? 0 : writing.models[parent]);
  if (node.mesh != kNone) return;
  const auto attribute = writing.Open("NodeAttribute", "NodeAttribute", node.name, kind);
  if (kind != "LodGroup") out.Add("TypeFlags", kind == "LimbNode" ? "Skeleton" : "Null");
  writing.Connect(attribute.id, writing.models[n]);
}

void WriteSettings(const FbxOrigin& origin, const Scene& scene, Stream& out) {
  const auto settings = out.Open("GlobalSettings");
  out.Add("Version", 1000);
  const auto properties = out.Open("Properties70");
  for (size_t row = 0; row < 3; ++row) {
    out.Property(kAxisSettings[row], "int", "", origin.axes[row]);
    out.Property(std::string(kAxisSettings[row]) + "Sign", "int", "", origin.signs[row]);
  }
  for (const char* name : {"UnitScaleFactor", "OriginalUnitScaleFactor"})
    out.Property(name, "double", "", origin.centimetres);
  out.Property("TimeMode", "enum", "", origin.time_mode);
  out.Property("CustomFrameRate", "double", "", origin.custom_rate);
  out.Property("TimeSpanStart", "KTime", "", int64_t{0});
  out.Property("TimeSpanStop", "KTime", "",
               TicksOf(scene.animations.empty() ? 1 : LengthOf(scene.animations[0])));
}

std::string Assembled(const FbxOrigin& origin, Writing writing) {
  Stream out;
  WriteHeader(out);
  WriteSettings(origin, writing.scene, out);
  {
    const auto documents = out.Open("Documents");
    out.Add("Count", 1);
    const auto document = out.Open("Document", writing.last_id + 1, "", "Scene");
    out.Add("RootNode", int64_t{0});
  }
  {
    const auto definitions = out.Open("Definitions");
    writing.counts["GlobalSettings"] = 1;
    int32_t total = 0;
    for (const auto& [kind, count] : writing.counts) total += count;
    out.Add("Version", 100);
    out.Add("Count", total);
    for (const auto& [kind, count] : writing.counts) {
      const auto type = out.Open("ObjectType", kind);
      out.Add("Count", count);
    }
  }
  for (const auto& [name, records] :
       {std::pair("Objects", &writing.objects), {"Connections", &writing.connections}}) {
    const auto list = out.Open(name);
    out.Append(std::exchange(*records, {}));
  }
  return std::move(out).Finish();
}

void NoteWhatGltfAloneHolds(const Scene& scene, Notes& notes) {
  std::set<std::string> names;
  const auto add = [&](const Json& rest) {
    for (const auto& extension : Member(rest, "extensions").items()) names.insert(extension.key());
    for (const char* key : {"camera", "extras"}) {
      if (rest.contains(key)) names.insert(key);
    }
  };
  add(scene.rest);
  for (const Node& node : scene.nodes) add(node.rest);
  names.erase("KHR_node_visibility");
  if (!names.empty())
    notes.Add("the FBX file is without glTF's {}; write GLB to keep them",
              Listed(std::vector(names.begin(), names.end())));
}

Status CheckPlaces(const Scene& scene, const Pose& pose) {
  std::vector<bool> is_shown(scene.nodes.size(), false);
  for (const uint32_t n : pose.shown) is_shown[n] = true;
  for (const uint32_t n : pose.shown) {
    const Node& node = scene.nodes[n];
    if (!pose.worlds[n].matrix().allFinite())
      return InvalidArgument("the transform of the node {} is not finite", Quoted(node.name));
    if (node.skin != kNone &&
        !std::ranges::all_of(scene.skins[node.skin].joints,
                             [&](uint32_t joint) { return bool{is_shown[joint]}; }))
      return InvalidArgument("the node {} has joints outside the scene that is shown",
                             Quoted(node.name));
  }
  return OkStatus();
}

}  // namespace

Writing::Opened Writing::Open(std::string_view kind, std::string_view label, std::string_view name,
                              std::string_view subkind) {
  ++counts[kind];
  ++last_id;
  // Two control characters end the name, so it must have none.
  return {last_id,
          objects.Open(kind, last_id, Printable(name) + std::string("\0\1", 2) + std::string(label),
                       subkind)};
}

}  // namespace fbx

StatusOr<std::string> FormatFbx(Scene scene, Notes& notes, const StopCheck& stop) {
  const FbxOrigin origin = scene.fbx.value_or(FbxOrigin());
  SM_RETURN_IF_ERROR(At("cannot be written as FBX", fbx::CheckPlaces(scene, Pose(scene))));
  fbx::NoteWhatGltfAloneHolds(scene, notes);
  fbx::Rebase(scene, origin, notes);
  std::vector<std::string> names;
  for (const Material& material : scene.appearance.materials) names.push_back(material.name);
  const std::vector<TextureUse> uses = TranslateToMtl(scene.appearance, notes);
  for (size_t m = 0; m < names.size(); ++m) scene.appearance.materials[m].name = names[m];

  fbx::Writing writing{scene, Pose(scene), notes, stop};
  writing.models.resize(scene.nodes.size(), 0);
  writing.armatures.resize(scene.nodes.size(), kNone);
  const std::vector<bool> is_bone = fbx::FindBones(scene, writing.pose);
  for (const uint32_t node : writing.pose.shown) fbx::WriteModel(node, is_bone[node], writing);
  fbx::WriteMaterials(writing);
  for (const uint32_t node : writing.pose.shown) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    if (scene.nodes[node].mesh != kNone) fbx::WriteMesh(node, uses, writing);
  }
  for (const Animation& clip : scene.animations) SM_RETURN_IF_ERROR(fbx::WriteClip(clip, writing));
  std::string bytes = fbx::Assembled(origin, std::move(writing));
  if (bytes.size() > UINT32_MAX)
    return InvalidArgument("cannot be written as FBX: it would pass the limit of 4 GiB");
  return bytes;
}

}  // namespace smoothmap
