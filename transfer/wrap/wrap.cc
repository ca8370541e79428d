#include "transfer/wrap/wrap.h"

#include <algorithm>

#include "asset/scene/reshape.h"
#include "asset/scene/tidy.h"
#include "transfer/link/bystanders.h"
#include "transfer/morphs/morphs.h"
#include "transfer/rig/ground.h"
#include "transfer/rig/rig_fit.h"
#include "transfer/wrap/face_wrap.h"
#include "transfer/wrap/rigid_parts.h"

namespace smoothmap {
namespace {

void RemoveLooks(Asset& asset, const Carry& carry) {
  const auto gone = [&](const auto& entry) {
    const std::string& name = entry.first;
    return (!carry.uvs && (name.starts_with("TEXCOORD_") || name == kTangents)) ||
           (!carry.colours && name.starts_with("COLOR_"));
  };
  const bool strips_materials = !carry.materials && !asset.ShownMaterials().empty();
  for (const Instance& instance : asset.instances) {
    Geometry& geometry = asset.GeometryOf(instance);
    std::erase_if(geometry.attributes, gone);
    for (MorphTarget& target : geometry.targets) std::erase_if(target, gone);
    if (strips_materials) geometry.polygon_materials.clear();
  }
  if (strips_materials) RemoveUnusedMaterials(asset.scene, kNone);
}

StatusOr<std::vector<RigDoubt>> RefitRig(const Correspondence& link, const RigGuide& guide,
                                         std::span<const double> places, Asset& asset) {
  Scene& scene = asset.scene;
  SM_ASSIGN_OR_RETURN(const RigFit fit, RigFit::Of(link, asset, guide));
  std::vector<std::vector<const SkinTable*>> tables(scene.skins.size());
  for (const Instance& instance : asset.instances) {
    const uint32_t skin = scene.nodes[instance.node].skin;
    if (skin != kNone) tables[skin].push_back(&asset.GeometryOf(instance).skin);
  }
  for (const uint32_t& skin : fit.shown_skins())
    scene.skins[skin].inverse_binds =
        fit.InverseBinds(scene.skins[skin].joints, {&skin, 1}, tables[skin]);
  const RiggedMesh wrapped{places, asset.mesh.triangles, fit.weights()};
  SM_ASSIGN_OR_RETURN(std::vector<RigDoubt> doubts, DoubtsAbout(fit, asset, wrapped, link.stop()));
  std::optional<Grounding> grounding = Grounding::Of(fit, asset, wrapped);
  for (Animation& animation : scene.animations) {
    const Animation given = animation;
    for (Channel& channel : animation.channels) fit.Retarget(channel);
    if (grounding.has_value()) SM_RETURN_IF_ERROR(grounding->Apply(given, animation, link.stop()));
  }
  for (uint32_t node = 0; node < scene.nodes.size(); ++node)
    scene.nodes[node].transform = fit.transforms()[node];
  return doubts;
}

// By node: the vertices of the components that it alone moves, and those of a bystander.
IndexLists RigidGroups(const Correspondence& link, const Asset& source) {
  const RepairedMesh& repaired = link.repaired(kSource);
  std::vector<uint32_t> group(source.mesh.vertex_count(), kNone);
  if (!repaired.component.empty() && IsRigged(source)) {
    const std::vector<SkinWeights> weights = NodeWeights(source);
    std::vector<bool> bends(group.size(), false);  // by component
    if (!repaired.hull.has_value())
      bends[repaired.component[repaired.surface.given_vertex[0]]] = true;
    for (size_t i = 0; i < group.size(); ++i) {
      const uint32_t part = repaired.component[i];
      if (weights[i][0].weight < 0.999F || weights[i][0].joint != weights[part][0].joint)
        bends[part] = true;
    }
    for (size_t i = 0; i < group.size(); ++i) {
      if (!bends[repaired.component[i]]) group[i] = weights[i][0].joint;
    }
    // A body that one node moves as a whole is no segment.
    std::vector<double> shown(source.scene.nodes.size(), 0);
    for (size_t h = 0; h < repaired.surface.size(); ++h) {
      if (const uint32_t node = group[repaired.surface.given_vertex[h]]; node != kNone)
        shown[node] += repaired.surface.mass[h];
    }
    std::ranges::replace_if(
        group, [&](uint32_t node) { return node != kNone && shown[node] > 0.8; }, kNone);
  }
  const std::vector<bool> bystanders = FindBystanders(link, kSource, source);
  for (const Instance& instance : source.instances) {
    if (bystanders[instance.node])
      std::fill_n(group.begin() + instance.first_vertex, source.GeometryOf(instance).vertex_count(),
                  instance.node);
  }
  return IndexLists::Collect(source.scene.nodes.size(), [&](const auto& add) {
    for (uint32_t i = 0; i < group.size(); ++i) {
      if (group[i] != kNone) add(group[i], i);
    }
  });
}

}  // namespace

StatusOr<std::vector<RigDoubt>> MoveScene(const Correspondence& link, const RigGuide& guide,
                                          SurfaceMotion& motion,
                                          std::span<const Eigen::Matrix3d> turns, Asset& source,
                                          const Carry& carry) {
  Scene& scene = source.scene;
  RemoveLooks(source, carry);
  if (Notes asked_for; !carry.morphs) RemoveMorphs(source, asked_for);
  if (!carry.animations) scene.animations.clear();
  std::vector<Placement> before;
  for (const Instance& instance : source.instances) before.push_back(source.PlacementOf(instance));
  std::vector<RigDoubt> doubts = DoubtsAbout(guide, source.mesh);
  if (carry.skin || carry.animations) {
    SM_ASSIGN_OR_RETURN(doubts, RefitRig(link, guide, Flat(motion.places), source));
  }
  for (const Instance& instance : source.instances) {
    if (!carry.skin) scene.nodes[instance.node].skin = kNone;
  }

  const Pose after(scene);
  for (size_t i = 0; i < before.size(); ++i) {
    const Instance& instance = source.instances[i];
    Geometry& geometry = source.GeometryOf(instance);
    SM_RETURN_IF_ERROR(CheckStop(link.stop()));
    Reshape(geometry, before[i], {scene, after, instance.node, geometry.skin}, [&](size_t own) {
      const size_t vertex = instance.first_vertex + own;
      return VertexMove{Eigen::Translation3d(motion.places[vertex]) *
                            Eigen::Affine3d(motion.similarities[vertex]) *
                            Eigen::Translation3d(-link.Position(kSource, vertex)),
                        turns.empty() ? Eigen::Matrix3d::Identity() : turns[vertex]};
    });
    if (!carry.skin) geometry.skin = {};
  }
  return doubts;
}

StatusOr<std::vector<RigDoubt>> Wrap(const Correspondence& link, const RigGuide& guide,
                                     std::optional<FaceGuide> faces, Asset& source,
                                     const Carry& carry) {
  Scene& scene = source.scene;
  SurfaceMotion motion = link.motion();
  MoveRigidly(link, RigidGroups(link, source), motion);
  std::optional<FaceLink> face;
  std::vector<SparseRows> shapes;
  if (faces.has_value()) {
    SM_ASSIGN_OR_RETURN(face,
                        FaceLink::Of(link, std::move(faces->source), std::move(faces->target)));
    SM_RETURN_IF_ERROR(LayOrgans(link, *face, motion));
    if (carry.morphs) shapes = ShapesOf(source);
  }
  std::vector<Eigen::Matrix3d> turns;
  if (source.Has(kNormals) || source.Has(kTangents)) turns = motion.Turns(link.repaired(kSource));
  SM_ASSIGN_OR_RETURN(std::vector<RigDoubt> doubts,
                      MoveScene(link, guide, motion, turns, source, carry));
  if (face.has_value())
    SM_RETURN_IF_ERROR(KeepContacts(face->visages[kSource], motion, shapes, link.stop(), source));
  RemoveNodes(scene,
              std::vector<bool>(scene.nodes.size(), false));  // for the skins that are unused
  return doubts;
}

}  // namespace smoothmap
