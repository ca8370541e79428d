#include "transfer/job/face_way.h"

#include <algorithm>

#include "proto/requests/requests.h"
#include "transfer/morphs/morphs.h"

namespace smoothmap {
namespace {

// Of a whole body only the head's joints count: all others are taken for the skull. Empty for the
// many rigs that have no more than that.
std::vector<SkinWeights> FaceWeights(const Asset& source, const RigGuide& guide) {
  if (!IsRigged(source)) return {};
  std::vector<SkinWeights> weights = NodeWeights(source);
  if (!guide.figure.has_value() || guide.figure->Skull() == kNone) return weights;
  const uint32_t skull = guide.figure->Skull();
  bool moves_the_face = false;
  for (SkinWeights& own : weights) {
    for (Influence& influence : own) {
      if (!guide.figure->tree.Holds(skull, influence.joint)) influence.joint = skull;
    }
    moves_the_face = moves_the_face || own[0].joint != skull;
    own = StrongestFour({own.begin(), own.end()});
  }
  return moves_the_face ? weights : std::vector<SkinWeights>();
}

bool LeavesFacesOpen(const v1::RefineMapRequest& request) {
  return request.has_fit() && !request.has_initial_maps() && !request.has_functional_map() &&
         !request.aligned() && request.options().start() == v1::START_UNSPECIFIED &&
         request.fit().source_mask_size() + request.fit().target_mask_size() == 0;
}

// The area of a box, which layers of hair do not swell as they do a mesh's own.
double BulkOf(const Eigen::AlignedBox3d& box) {
  const Vec3 sizes = box.sizes();
  return 2 * (sizes.x() * sizes.y() + sizes.y() * sizes.z() + sizes.z() * sizes.x());
}

void AddIfNew(uint32_t from, uint32_t to, Landmarks& landmarks) {
  const auto shares_a_vertex = [&](const auto& pair) {
    const auto& [source, target] = pair;
    return source == from || target == to;
  };
  if (std::ranges::none_of(landmarks.pairs, shares_a_vertex)) landmarks.pairs.push_back({from, to});
}

Landmarks OwnLandmarks(const Both<Countenance>& countenances) {
  Landmarks landmarks;
  for (size_t k = 0; k < countenances[kSource].landmarks.size(); ++k)
    AddIfNew(countenances[kSource].landmarks[k], countenances[kTarget].landmarks[k], landmarks);
  return landmarks;
}

// Those, and the caller's that lie elsewhere on the face. None if the caller means another match,
// or has made a mistake that is for the matcher to name.
std::optional<Landmarks> CloseLandmarks(const FaceGuide& faces,
                                        const v1::RefineMapRequest& request) {
  constexpr double kApart = 0.2;  // in spans
  const Both<Countenance>& countenances = *faces.countenances;
  const Both<const Sheet*> sheets = {&faces.source.sheet(), &faces.target.sheet};
  const auto place = [&](size_t side, uint32_t vertex) -> Vec3 {
    return countenances[side].to_spans * sheets[side]->positions[vertex];
  };
  if (request.landmarks().source_size() != request.landmarks().target_size()) return std::nullopt;
  Landmarks landmarks = OwnLandmarks(countenances);
  for (const auto& [from, to] : ToPairs(request.landmarks())) {
    if (from >= sheets[kSource]->size() || to >= sheets[kTarget]->size()) return std::nullopt;
    const Vec3 here = place(kSource, from);
    const Vec3 there = place(kTarget, to);
    if (std::min(here.norm(), there.norm()) > 2.2) continue;
    if ((here - there).norm() > 0.8) return std::nullopt;
    const auto is_near = [&](uint32_t own) { return (place(kSource, own) - here).norm() < kApart; };
    if (std::ranges::none_of(countenances[kSource].landmarks, is_near))
      AddIfNew(from, to, landmarks);
  }
  return landmarks;
}

}  // namespace

StatusOr<std::optional<FaceGuide>> FaceGuideFor(const Asset& source, const Both<Mesh>& meshes,
                                                const TransferOptions& options,
                                                const RigGuide& guide, const StopCheck& stop) {
  const Carry carry = options.carry.value_or(Carry::Everything());
  std::vector<SparseRows> shapes;
  if (options.wrap || (carry.morphs && options.storable.morphs)) shapes = ShapesOf(source);
  std::vector<SkinWeights> weights;
  if (carry.skin && options.storable.skin) weights = FaceWeights(source, guide);
  StatusOr<std::optional<FaceGuide>> faces =
      FaceGuide::Of(meshes, {shapes, weights, options.wrap}, options.allowance, stop);
  // What is wrong with a mesh is for the matcher to say.
  if (absl::IsInvalidArgument(faces.status())) return std::nullopt;
  return faces;
}

StatusOr<std::optional<v1::RefineSummary>> MatchCloseUp(const v1::RefineMapRequest& request,
                                                        bool may_be_alone, TransferHost& host,
                                                        FaceGuide& faces) {
  if (!faces.countenances.has_value() || !LeavesFacesOpen(request)) return std::nullopt;
  const Both<Countenance>& countenances = *faces.countenances;
  const std::optional<Landmarks> landmarks = CloseLandmarks(faces, request);
  if (!landmarks.has_value()) return std::nullopt;
  auto heads = std::make_unique<const Both<Mesh>>(
      Both<Mesh>{HeadOf(faces.source.anatomy(), countenances[kSource]),
                 HeadOf(faces.target, countenances[kTarget])});
  const auto bulk = [&](size_t side) {
    Eigen::AlignedBox3d box;
    for (const size_t i : (*heads)[side].triangles)
      box.extend(countenances[side].to_spans * Vec3(&(*heads)[side].positions[3 * i]));
    return BulkOf(box);
  };
  v1::RefineMapRequest close;
  close.set_precise(true);
  close.set_return_confidence(request.return_confidence());
  close.set_source_hull(v1::HULL_USE_OFF);
  close.set_target_hull(v1::HULL_USE_OFF);
  *close.mutable_landmarks() = ToProto(landmarks->pairs);
  close.mutable_fit()->set_partial(bulk(kSource) < bulk(kTarget) ? v1::PARTIAL_SOURCE
                                                                 : v1::PARTIAL_TARGET);
  close.mutable_fit()->set_return_positions(true);
  StatusOr<FoundMatch> matched = host.Match(*heads, close);
  if (absl::IsInvalidArgument(matched.status())) return std::nullopt;  // as for too few faces
  SM_ASSIGN_OR_RETURN(FoundMatch found, std::move(matched));
  SM_ASSIGN_OR_RETURN(Correspondence link, Correspondence::Of(std::move(found.caches),
                                                              {HullUse::kNever, HullUse::kNever},
                                                              found.maps, std::move(found.fit)));
  const bool is_alone =
      may_be_alone && faces.has_only_face_shapes && request.options().ByteSizeLong() == 0;
  faces.close_up = std::make_shared<const CloseUp>(CloseUp::Of(
      std::move(heads), std::move(link), faces.target.sheet, countenances[kTarget], is_alone));
  if (!is_alone) return std::nullopt;
  OwnUpToLandmarks(close, found.summary);
  return std::move(found.summary);
}

bool StartFromFaces(const FaceGuide& faces, const RigGuide& guide, v1::RefineMapRequest& request,
                    Notes& notes) {
  constexpr double kLeastExcess = 1.5;
  if (!faces.countenances.has_value() || !LeavesFacesOpen(request)) return false;
  const Both<Countenance>& countenances = *faces.countenances;
  const Both<double> bulks = {BulkOf(countenances[kSource].box), BulkOf(countenances[kTarget].box)};
  const size_t part = bulks[kSource] < bulks[kTarget] ? kSource : kTarget;
  const bool is_a_part = bulks[1 - part] > kLeastExcess * bulks[part];
  const bool has_limbs = guide.figure.has_value() && !guide.figure->limbs.empty();
  if (!countenances[part].IsOfAHead() || !(is_a_part || countenances[1 - part].IsOfAHead()) ||
      (has_limbs && (part == kSource || !countenances[part].ends_in_a_cut)))
    return false;
  const bool has_none = request.landmarks().source_size() + request.landmarks().target_size() == 0;
  if (has_none) *request.mutable_landmarks() = ToProto(OwnLandmarks(countenances).pairs);
  if (is_a_part && request.fit().partial() == v1::PARTIAL_UNSPECIFIED &&
      request.landmarks().source_size() >= 3) {
    request.mutable_fit()->set_partial(part == kSource ? v1::PARTIAL_SOURCE : v1::PARTIAL_TARGET);
    notes.Add("by the size of their faces the {} shows only a part of the {}, and is matched so",
              kSideNames[part], kSideNames[1 - part]);
  }
  return has_none;
}

void OwnUpToLandmarks(const v1::RefineMapRequest& request, v1::RefineSummary& summary) {
  *summary.mutable_implied_landmarks() = request.landmarks();
  auto& warnings = *summary.mutable_warnings();
  // Eyes of another size and place are what such a transfer is for.
  const auto is_of_them = [](const v1::Warning& warning) {
    return warning.kind() == v1::WARNING_KIND_INCONSISTENT_LANDMARKS;
  };
  warnings.erase(std::remove_if(warnings.begin(), warnings.end(), is_of_them), warnings.end());
}

}  // namespace smoothmap
