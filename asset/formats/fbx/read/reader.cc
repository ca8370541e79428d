#include "asset/formats/fbx/fbx.h"
#include "asset/formats/fbx/read/reading.h"
#include "asset/scene/check.h"
#include "asset/scene/limits.h"
#include "asset/text/encoding.h"

namespace smoothmap {
namespace fbx {
namespace {

FbxOrigin OriginOf(const Record& file) {
  const Properties settings(file["GlobalSettings"]);
  FbxOrigin origin;
  for (size_t row = 0; row < 3; ++row) {
    const std::string name(kAxisSettings[row]);
    origin.axes[row] =
        static_cast<int>(std::clamp<int64_t>(settings.Whole(name, origin.axes[row]), 0, 2));
    origin.signs[row] = settings.Whole(name + "Sign", 1) < 0 ? -1 : 1;
  }
  if (IntoGltfSpace(origin).linear().determinant() == 0) origin = {};
  const double centimetres = settings.Real("UnitScaleFactor", 1);
  origin.centimetres = centimetres > 1e-12 && centimetres < 1e12 ? centimetres : 1;
  origin.time_mode = static_cast<int>(std::clamp<int64_t>(settings.Whole("TimeMode", 0), 0, 100));
  origin.custom_rate = settings.Real("CustomFrameRate", -1);
  return origin;
}

// Takes away the models that hang from none that is left. Those of a cycle never go.
Status CheckForCycles(const Objects& objects) {
  absl::flat_hash_map<const Object*, size_t> parents;
  std::vector<const Object*> free;
  for (const Object& object : objects.all()) {
    if (object.kind != "Model") continue;
    for (const Object* child : object.PartsOf("Model")) ++parents[child];
  }
  for (const Object& object : objects.all()) {
    if (object.kind == "Model" && !parents.contains(&object)) free.push_back(&object);
  }
  while (!free.empty()) {
    const Object* const next = free.back();
    free.pop_back();
    for (const Object* child : next->PartsOf("Model")) {
      if (--parents[child] == 0) free.push_back(child);
    }
  }
  for (const Object& object : objects.all()) {
    if (parents.contains(&object) && parents[&object] > 0)
      return InvalidArgument("{}: the connections above it form a cycle", object.Title());
  }
  return OkStatus();
}

// Depth first, which numbers the vertices. A model with two parents is shown under both.
Status ListModels(Reading& reading) {
  SM_RETURN_IF_ERROR(CheckForCycles(reading.objects));
  std::vector<std::tuple<const Object*, uint32_t, size_t>> pending = {
      {&reading.objects.all().front(), kNone, 1}};
  while (!pending.empty()) {
    const auto [object, parent, depth] = pending.back();
    pending.pop_back();
    SM_RETURN_IF_ERROR(
        reading.budget.Pay(2 * (sizeof(Model) + sizeof(Node)) + 4 * object->Price()));
    SM_RETURN_IF_ERROR(CheckAtMost(reading.models.size() + 1, kMaxNodes, "or more nodes"));
    SM_RETURN_IF_ERROR(
        At(object->Title(), CheckAtMost(depth, kMaxNodeDepth, "levels of nodes above it")));
    const auto number = static_cast<uint32_t>(reading.models.size());
    SM_ASSIGN_OR_RETURN(const Model model, Model::Of(*object, parent));
    reading.models.push_back(model);
    reading.model_of.try_emplace(object, number);
    const std::vector<const Object*> children = object->PartsOf("Model");
    for (size_t c = children.size(); c-- > 0;) pending.emplace_back(children[c], number, depth + 1);
  }
  return OkStatus();
}

void AddNodes(const FbxOrigin& origin, Reading& reading) {
  Scene& scene = reading.scene;
  const Moment rest(reading.models);
  reading.models[0].node = scene.AddNode(
      {.name = kRootName, .transform = Transform::NearestTo(IntoGltfSpace(origin))}, kNone);
  for (uint32_t m = 1; m < reading.models.size(); ++m) {
    Model& model = reading.models[m];
    const Model& parent = reading.models[model.parent];
    const Object& object = *model.object;
    // Of a group of levels of detail, one is shown at a time, and the first is the finest.
    const bool is_coarse =
        parent.object->subkind == "LodGroup" && !scene.nodes[parent.node].children.empty();
    if (model.inheritance != Model::kAsAMatrix && parent.is_uneven) {
      model.unscaler = scene.AddNode({.name = object.name + "_unscaled",
                                      .transform = {.translation = rest.Translation(m),
                                                    .scale = rest.ScaleOfUnscaler(m),
                                                    .linear = {}}},
                                     parent.node);
      model.is_uneven = true;
    }
    const bool is_unscaled = model.unscaler != kNone;
    Node node{
        .name = object.name,
        .transform = {
            is_unscaled ? Vec3::Zero() : rest.Translation(m), rest.Rotation(m), rest.Scale(m), {}}};
    node.is_hidden = is_coarse || object.properties.Real("Visibility", 1) == 0;
    node.fbx_class = object.subkind;
    model.node = scene.AddNode(std::move(node), is_unscaled ? model.unscaler : parent.node);
  }
}

void NoteTheUnread(Reading& reading) {
  // By kind or by subkind.
  static const std::map<std::string_view, std::string_view> unread = {
      {"Constraint", "constraints"},
      {"ControlSetPlug", "control rigs"},
      {"Cache", "caches"},
      {"VertexCacheDeformer", "caches"},
      {"Audio", "sounds"},
      {"Camera", "cameras and lights"},
      {"CameraStereo", "cameras and lights"},
      {"Light", "cameras and lights"},
      {"Line", "lines and points"},
      {"Nurbs", "NURBS"},
      {"NurbsSurface", "NURBS"},
      {"NurbsCurve", "NURBS"},
      {"TrimNurbsSurface", "NURBS"},
      {"Patch", "NURBS"}};
  std::map<std::string_view, std::vector<std::string>> names;
  for (const Object& object : reading.objects.all()) {
    const bool is_model = object.kind == "Model";
    if (is_model && !reading.model_of.contains(&object))
      names["models outside the scene"].push_back(object.name);
    auto found = unread.find(object.kind);
    // A model has the subkind of what it holds, and a better name.
    if (found == unread.end() && (is_model || object.kind == "Deformer"))
      found = unread.find(object.subkind);
    if (found != unread.end()) names[found->second].push_back(object.name);
  }
  for (const auto& [what, own] : names)
    reading.scene.notes.Add("its {} are not read: {}", what, Listed(own));
}

StatusOr<Scene> ReadScene(const Record& file, bool is_text, Budget& budget) {
  Objects objects;
  SM_RETURN_IF_ERROR(objects.Read(file, is_text, budget));
  Reading reading{objects, budget};
  const FbxOrigin origin = OriginOf(file);
  reading.scene.fbx = origin;
  SM_RETURN_IF_ERROR(ListModels(reading));
  SM_RETURN_IF_ERROR(ReadTakes(reading));
  AddNodes(origin, reading);
  SM_RETURN_IF_ERROR(ReadMaterials(reading));
  for (const Model& model : reading.models) {
    if (const Status read = ReadMesh(model, reading); !read.ok())
      return At(model.object->Title(), read);
  }
  SM_RETURN_IF_ERROR(SampleClips(reading));
  NoteTheUnread(reading);
  SM_RETURN_IF_ERROR(CheckScene(reading.scene));
  return std::move(reading.scene);
}

}  // namespace
}  // namespace fbx

StatusOr<Scene> ParseFbx(std::string_view bytes, const Allowance& allowance,
                         const StopCheck& stop) {
  fbx::Budget budget(bytes.size(), allowance, stop);
  const bool is_text = !bytes.starts_with("Kaydara FBX Binary");
  std::string storage;
  SM_ASSIGN_OR_RETURN(const fbx::Record file,
                      is_text ? fbx::ParseTextRecords(DecodeText(bytes, storage), budget)
                              : fbx::ParseBinaryRecords(bytes, budget));
  return fbx::ReadScene(file, is_text, budget);
}

}  // namespace smoothmap
