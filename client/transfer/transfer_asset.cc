#include "client/transfer/transfer_asset.h"

#include <algorithm>

#include "core/transfer/skeleton.h"
#include "core/transfer/skin.h"
#include "core/transfer/surface_motion.h"
#include "core/transfer/uvs.h"

namespace smoothmap {
namespace {

// Corners of one vertex that have the same UV share its entry.
void SetUvs(const std::vector<Uv>& corner_uvs, Asset& asset) {
  std::vector<uint32_t> latest(asset.vertex_count(), kNone);
  std::vector<uint32_t> earlier;  // the entry of the same vertex before this one
  for (size_t corner = 0; corner < corner_uvs.size(); ++corner) {
    uint32_t& head = latest[asset.polygons.items[corner]];
    uint32_t entry = head;
    while (entry != kNone && asset.uvs[entry] != corner_uvs[corner]) entry = earlier[entry];
    if (entry == kNone) {
      earlier.push_back(head);
      entry = head = asset.uvs.size();
      asset.uvs.push_back(corner_uvs[corner]);
    }
    asset.corner_uvs.push_back(entry);
  }
}

void CarryLooks(const Correspondence& link, const Asset& source, Asset& target) {
  target.appearance = source.appearance;
  target.uvs.clear();
  target.corner_uvs.clear();
  target.polygon_materials.clear();
  target.colours.clear();
  if (!source.colours.empty()) {
    const std::vector<float> pulled = link.Pull(
        {reinterpret_cast<const float*>(source.colours.data()), 4 * source.colours.size()}, 4);
    target.colours.resize(target.vertex_count());
    for (size_t i = 0; i < pulled.size(); ++i)
      target.colours[i / 4][i % 4] = std::min(pulled[i], 1.0F);
  }
  if (source.corner_uvs.empty() && source.polygon_materials.empty()) return;

  std::vector<uint32_t> corners;
  ToMesh(source, &corners);
  std::vector<Uv> triangle_uvs(corners.size(), Uv{0, 0});
  for (size_t i = 0; i < corners.size() && !source.corner_uvs.empty(); ++i) {
    if (const uint32_t uv = source.corner_uvs[corners[i]]; uv != kNone)
      triangle_uvs[i] = source.uvs[uv];
  }
  TransferredUvs carried =
      TransferUvs(link, triangle_uvs, TriangleMaterials(source), target.polygons);
  if (!source.corner_uvs.empty()) SetUvs(carried.corner_uvs, target);
  if (!source.polygon_materials.empty()) target.polygon_materials = std::move(carried.materials);
}

// Rotation keys hold as they are, since joints turn with the skin. Translation keys keep their
// offset from the rest pose, at the target's scale.
void RetargetTranslations(AnimationChannel& channel, const Vec3& old_rest, const Vec3& new_rest,
                          double scale) {
  for (size_t key = 0; key < channel.values.size() / 3; ++key) {
    auto value = Eigen::Vector3f::Map(&channel.values[3 * key]);
    const bool is_tangent = channel.interpolation == "CUBICSPLINE" && key % 3 != 1;
    const Vec3 shift = is_tangent ? Vec3::Zero() : Vec3(new_rest - scale * old_rest);
    value = (scale * value.cast<double>() + shift).cast<float>();
  }
}

// The rig in the target's space, but still with one entry a source vertex.
Rig MovedRig(const Correspondence& link, const SurfaceMotion& motion, const Rig& rig) {
  Rig moved = rig;
  for (Morph& morph : moved.morphs) morph.offsets = motion.Carry(morph.offsets);
  if (rig.skin.empty()) return moved;
  moved.joints = RefitSkeleton(link, rig.joints, rig.skin);
  const double scale = link.repaired(kTarget).surface.scale / link.repaired(kSource).surface.scale;
  for (Animation& animation : moved.animations) {
    for (AnimationChannel& channel : animation.channels) {
      if (channel.path != "translation") continue;
      RetargetTranslations(channel, LocalFrame(rig.joints, channel.joint).translation(),
                           LocalFrame(moved.joints, channel.joint).translation(), scale);
    }
  }
  return moved;
}

}  // namespace

StatusOr<Asset> Dress(const Correspondence& link, const Asset& source, Asset target) {
  const bool has_looks =
      !source.corner_uvs.empty() || !source.colours.empty() || !source.polygon_materials.empty();
  const bool has_rig = !source.rig.skin.empty() || !source.rig.morphs.empty();
  if (has_looks) {
    target.notes = source.notes;
    CarryLooks(link, source, target);
  }
  if (has_rig) {
    SM_ASSIGN_OR_RETURN(const SurfaceMotion motion, SurfaceMotion::Of(link));
    target.rig = MovedRig(link, motion, source.rig);
    for (Morph& morph : target.rig.morphs) morph.offsets = link.Pull(morph.offsets, 3);
    if (!source.rig.skin.empty()) target.rig.skin = TransferSkin(link, source.rig.skin);
  }
  if (!has_looks && !has_rig) {
    target.notes.emplace_back(
        "the source has no UVs, colours, materials, skin or morph targets to transfer; --wrap "
        "transfers its polygons");
  }
  return target;
}

StatusOr<Asset> Wrap(const Correspondence& link, Asset source) {
  SM_ASSIGN_OR_RETURN(const SurfaceMotion motion, SurfaceMotion::Of(link));
  source.positions = motion.WrappedPositions();
  source.rig = MovedRig(link, motion, source.rig);
  return source;
}

}  // namespace smoothmap
