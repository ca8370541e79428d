#include "transfer/morphs/carry_morphs.h"

#include <algorithm>

#include "transfer/face/face_shapes.h"
#include "transfer/morphs/morphs.h"
#include "transfer/morphs/normals.h"
#include "transfer/morphs/offsets.h"
#include "transfer/morphs/shape_check.h"

namespace smoothmap {
namespace {

bool HasNormals(const MorphName& morph, const Asset& asset) {
  return std::ranges::any_of(morph.targets, [&](const std::pair<uint32_t, uint32_t>& place) {
    return asset.GeometryOf(asset.instances[place.first]).targets[place.second].contains(kNormals);
  });
}

}  // namespace

StatusOr<ShapeVerdict> CarryMorphs(const Correspondence& link, const Details& details,
                                   const Asset& source, Asset& target, const Allowance& allowance,
                                   Notes& notes) {
  constexpr size_t kBytesPerOffset = 64;  // in the scene, and in the file as that grows
  const CloseUp* const close_up = details.close_up.get();
  const Correspondence& near = details.LinkOfTheFace(link);
  OffsetTransfer transfer(near);
  std::optional<OffsetTransfer> afar;
  if (close_up != nullptr && !close_up->is_alone) afar.emplace(link);
  std::optional<FaceShapes> face;
  if (details.plan.has_value() && !details.plan->face.pairs.empty()) {
    SM_ASSIGN_OR_RETURN(FaceShapes made, FaceShapes::Of(near, *details.plan));
    face.emplace(std::move(made));
  }
  ShapeCheck check(near, details);
  MorphAdder adder(target);
  std::optional<MorphNormals> normals;
  std::vector<std::string> lost;
  for (const MorphName& morph : ShownMorphs(source)) {
    const SparseRows given = OffsetsOf(morph, source);
    SparseRows carried =
        details.copy.has_value() ? details.copy->Carry(given) : transfer.Carry(given);
    if (details.drape.has_value()) carried = details.drape->Filled(carried);
    if (close_up != nullptr)
      carried = close_up->Mixed(carried, afar.has_value() ? afar->Carry(given) : SparseRows());
    if (face.has_value()) carried = face->Mend(given, carried);
    const bool with_normals = HasNormals(morph, source) && target.Has(kNormals);
    SM_RETURN_IF_ERROR(Ask(allowance, (with_normals ? 2 : 1) * kBytesPerOffset * carried.size()));
    if (carried.size() == 0 && given.size() > 0) lost.push_back(morph.name);
    if (face.has_value() && face->has_left_an_eye_open()) {
      check.AddOpenEye(morph.name);
    } else {
      check.Look(morph.name, given, carried);
    }
    if (with_normals && !normals.has_value()) normals.emplace(target);
    adder.Add(morph.name, morph.weight, carried);
    if (with_normals) normals->Add(morph.name, morph.weight, carried);
  }
  adder.Finish();
  if (!lost.empty())
    notes.Add("the morph targets {} move nothing that the target has, and are empty", Listed(lost));
  return ShapeVerdict{check.Messages(), check.AreSafeFromTheMap()};
}

}  // namespace smoothmap
