#include "transfer/job/edit.h"

#include "asset/materials/packed_uvs.h"
#include "asset/scene/tidy.h"
#include "transfer/link/bystanders.h"
#include "transfer/looks/looks.h"
#include "transfer/morphs/morphs.h"
#include "transfer/retarget/avatar.h"
#include "transfer/rig/animations.h"
#include "transfer/rig/influences.h"
#include "transfer/rig/skin.h"
#include "transfer/rig/webbing.h"
#include "transfer/wrap/refit.h"
#include "transfer/wrap/wrap.h"

namespace smoothmap {
namespace {

// What is asked for, and can be had.
Carry Settle(const Asset& source, const Asset& target, const TransferOptions& options,
             Notes& notes) {
  const Carry has = KindsOf(source);
  Carry carry = options.carry.value_or(has);
  if (options.bake && !options.carry.has_value()) carry.uvs = carry.colours = false;
  bool any = options.wrap || options.bake;
  for (const auto& [name, member] : Carry::kKinds) {
    if (carry.*member && !(has.*member)) notes.Add("the source has no {} to carry", name);
    carry.*member = carry.*member && has.*member;
    any = any || carry.*member;
    if (!(carry.*member) || options.storable.*member) continue;
    notes.Add("{}", member == &Carry::morphs ? kNoMorphsNote : kNoRigNote);
    carry.*member = false;
  }
  if (!any && !options.carry.has_value()) {
    notes.Add(
        "the source has no UVs, colours, materials, skin or morph targets to transfer; --wrap "
        "transfers its polygons");
  }
  if (options.bake) carry.materials = false;
  if (!options.wrap && source.mesh.triangles.empty() && std::exchange(carry.uvs, false))
    notes.Add(
        "the UVs of a point cloud are not carried, since it does not show where their seams are");
  if (!options.wrap && target.mesh.triangles.empty() && std::exchange(carry.materials, false))
    notes.Add("the source's materials are not carried, since a point cloud has no faces for them");
  return carry;
}

bool ShowsTheMap(const Asset& source, const Carry& carry, const TransferOptions& options) {
  return options.wrap || options.bake || carry.uvs || carry.colours ||
         (carry.materials && source.ShownMaterials().size() > 1);
}

Status Dress(const Correspondence& link, const RigGuide& guide, const Details& details,
             const Asset& source, Asset& target, const Carry& carry, const TransferOptions& options,
             Notes& notes, Transferred& result) {
  if (options.bake)
    SM_RETURN_IF_ERROR(Bake(link, source, target, *options.bake, options.allowance, notes));
  SM_RETURN_IF_ERROR(CarryLooks(link, source, target, carry, notes));
  AvatarKeeper avatar(source, target);
  if (carry.morphs) RemoveMorphs(target, notes);
  std::optional<CarriedRig> rig;
  if (carry.skin) {
    SM_ASSIGN_OR_RETURN(CarriedRig fitted, FitRig(link, source, guide, details));
    fitted.wide = WidenedWeights(link, details, source, fitted.fit, fitted.weights, notes);
    SM_RETURN_IF_ERROR(avatar.ChooseBones(link, fitted, options.allowance));
    SM_RETURN_IF_ERROR(
        BindToRig(source, rig.emplace(std::move(fitted)), target, link.stop(), notes));
  }
  if (carry.morphs) {
    SM_ASSIGN_OR_RETURN(result.shapes,
                        CarryMorphs(link, details, source, target, options.allowance, notes));
  }
  if (rig.has_value()) {
    // A skirt joins two legs, and is meant to.
    const bool may_be_fused = !link.is_in_place() && (guide.is_opened || !guide.MapMayJump());
    if (may_be_fused || options.remove_webbing)
      SM_RETURN_IF_ERROR(ReportWebbing(link, rig->weights, options.remove_webbing, target, notes));
  } else if (options.remove_webbing) {
    notes.Add("no webbing is removed, since no skin is carried");
  }
  SM_ASSIGN_OR_RETURN(
      result.doubts,
      rig.has_value()
          ? DoubtsAbout(rig->fit, source,
                        {target.mesh.positions, target.mesh.triangles, rig->weights}, link.stop())
          : DoubtsAbout(guide, source.mesh));
  if (Retargets(source, target, options)) {
    SM_ASSIGN_OR_RETURN(Retargeted played, RetargetBySkin(link, guide, details, source, target,
                                                          options.allowance, notes));
    result.bones = std::move(played.bones);
    std::ranges::move(played.doubts, std::back_inserter(result.doubts));
  } else if (carry.animations) {
    SM_RETURN_IF_ERROR(CarryAnimations(source, rig, target, link.stop(), notes));
  }
  avatar.Apply(rig, carry.morphs, target, notes);
  if (rig.has_value()) RemoveNodes(target.scene, rig->replaced);
  if (const std::vector<std::string> opaque = UnknownExtensions(target.scene);
      !opaque.empty() && (carry.skin || carry.morphs || carry.materials || options.bake)) {
    notes.Add(
        "the target's extensions {} are kept as they were, and so are the nodes and materials "
        "that they may name; they know nothing of what was carried",
        Listed(opaque));
  }
  return OkStatus();
}

}  // namespace

Carry KindsOf(const Asset& asset) {
  const auto has_morphs = [&](const Instance& shown) {
    return !asset.GeometryOf(shown).targets.empty();
  };
  return {.uvs = asset.UvSetCount() > 0,
          .materials = !asset.ShownMaterials().empty(),
          .colours = asset.Has(kVertexColours),
          .skin = IsRigged(asset),
          .morphs = std::ranges::any_of(asset.instances, has_morphs),
          .animations = !asset.scene.animations.empty()};
}

bool Retargets(const Asset& source, const Asset& target, const TransferOptions& options) {
  const auto moves_nodes = [](const Animation& clip) {
    return std::ranges::any_of(clip.channels, &Channel::moves_node);
  };
  return options.carry.has_value() && options.carry->animations && !options.carry->skin &&
         options.storable.animations && !options.wrap &&
         std::ranges::any_of(source.scene.animations, moves_nodes) && IsRigged(source) &&
         IsRigged(target);
}

bool CarriesOnlyShapes(const Asset& source, const Asset& target, const TransferOptions& options) {
  Notes said_later;
  const Carry carry = Settle(source, target, options, said_later);
  return carry.morphs && !carry.skin && !ShowsTheMap(source, carry, options) &&
         !Retargets(source, target, options);
}

Status PrepareTransfer(Asset& source, Asset& target, const TransferOptions& options) {
  Notes said_later;
  const Carry carry = Settle(source, target, options, said_later);
  if (carry.uvs != carry.materials) UnpackUvs(source.scene);
  if (!options.wrap && (carry.uvs || carry.materials || options.bake)) UnpackUvs(target.scene);
  if (options.bake) SM_RETURN_IF_ERROR(CheckBake(source, target, *options.bake));
  return options.wrap ? OkStatus() : CheckMorphCount(source);
}

StatusOr<Transferred> Transfer(const Correspondence& link, const RigGuide& given,
                               std::optional<FaceGuide> face, Asset& source, Asset& target,
                               const TransferOptions& options, Notes& notes) {
  const Carry carry = Settle(source, target, options, notes);
  // On its own shape a rig needs no finish, and stays as its artist made it.
  const RigGuide none;
  const RigGuide& guide = given.figure.has_value() && IsOntoACopy(link) ? none : given;
  Asset& edited = options.wrap ? source : target;
  UnshareMeshes(edited.scene);
  Transferred result;
  const bool retargets = Retargets(source, target, options);
  result.is_only_a_rig =
      (carry.skin || retargets) && !carry.morphs && !ShowsTheMap(source, carry, options);
  result.is_only_shapes = CarriesOnlyShapes(source, target, options);
  if (options.wrap)
    TrimAvatar(carry.skin && options.clothes.empty(), carry.morphs, source.scene, notes);
  if (!options.clothes.empty()) {
    Carry wanted = options.carry.value_or(Carry::Everything());
    wanted.skin = wanted.skin && options.storable.skin;
    SM_ASSIGN_OR_RETURN(RefittedClothes clothes,
                        RefitClothes(link, guide, options.clothes, source, target, carry, wanted,
                                     options.allowance, notes));
    return Transferred{.asset = std::move(clothes.asset),
                       .doubts = std::move(clothes.doubts),
                       .shapes = {},
                       .bones = std::move(clothes.bones),
                       .bare_share = clothes.bare_share};
  }
  if (options.wrap) {
    SM_ASSIGN_OR_RETURN(result.doubts, Wrap(link, guide, std::move(face), source, carry));
  } else {
    const bool has_only_heads =
        face.has_value() && face->close_up != nullptr && face->close_up->is_alone;
    SM_ASSIGN_OR_RETURN(const Details details, carry.morphs || carry.skin || retargets
                                                   ? Details::Of(link, {&source.mesh, &target.mesh},
                                                                 std::move(face), options.allowance)
                                                   : Details());
    if (!has_only_heads && !retargets) SetBystandersAside(link, target, notes);
    SM_RETURN_IF_ERROR(Dress(link, guide, details, source, target, carry, options, notes, result));
  }
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  SM_ASSIGN_OR_RETURN(result.asset, Asset::Of(std::move(edited.scene)));
  return result;
}

StatusOr<Transferred> TransferClips(const Asset& source, Asset target,
                                    const TransferOptions& options, const StopCheck& stop,
                                    Notes& notes) {
  if (options.wrap || options.bake || !Settle(source, target, options, notes).animations)
    return InvalidArgument(
        "source: it has no mesh, so it can only give its animations, to a format that holds them");
  if (!IsRigged(target)) {
    return InvalidArgument(
        "target: it has no skeleton for clips without a mesh to drive; rig it first, from a "
        "character that has their bones");
  }
  SM_ASSIGN_OR_RETURN(Retargeted played,
                      RetargetByNames(source, target, options.allowance, stop, notes));
  Transferred result;
  result.bones = std::move(played.bones);
  SM_ASSIGN_OR_RETURN(result.asset, Asset::Of(std::move(target.scene)));
  return result;
}

}  // namespace smoothmap
