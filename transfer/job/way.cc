#include "transfer/job/way.h"

#include "core/base/parallel.h"
#include "proto/requests/requests.h"
#include "transfer/body/feet.h"

namespace smoothmap {
namespace {

// Of a character at rest, a plane mirrors more than this share, with all that it may hold.
constexpr double kSymmetryAtRest = 0.85;
// And of one that was modelled with a mirror, more than this.
constexpr double kSymmetryOfAModel = 0.95;

bool LeavesTheStartOpen(const v1::RefineMapRequest& request) {
  return !request.has_initial_maps() && !request.has_functional_map() &&
         request.options().start() == v1::START_UNSPECIFIED &&
         request.fit().partial() == v1::PARTIAL_UNSPECIFIED;
}

bool IsOfAPoorMatch(const v1::Warning& warning) {
  return warning.kind() == v1::WARNING_KIND_POOR_MAP || warning.kind() == v1::WARNING_KIND_POOR_FIT;
}

void ExportMap(const PointMap& map, v1::Map& out) {
  for (const auto& [face, weights] : map.points) {
    out.add_faces(face);
    out.mutable_weights()->Add(weights.begin(), weights.end());
  }
}

// With the method and the basis that take the least preparing.
void SkipRounds(v1::RefineMapRequest& request) {
  constexpr uint32_t kFewest = 4;
  v1::RefineOptions& options = *request.mutable_options();
  options.set_rounds_per_size(0);
  if (request.return_confidence()) return;
  options.set_method(v1::METHOD_ZOOMOUT);
  options.set_first_basis_size(kFewest);
  options.set_last_basis_size(kFewest);
}

class WayFinder {
 public:
  WayFinder(const Asset& source, const Both<Mesh>& meshes, const v1::RefineMapRequest& request,
            TransferHost& host, const Figure& figure, const RigGuide::Target& target)
      : source_(source),
        meshes_(meshes),
        request_(request),
        host_(host),
        figure_(figure),
        target_(target) {}

  // Limbs are sought where a body at rest has them, so they may be found wrongly in a pose. The
  // surface serves in any pose, and where the builds are too unlike for it, the matcher says so.
  StatusOr<FoundMatch> Match(RigGuide& guide) const {
    const double symmetry = target_.outline.symmetry.maxCoeff();
    const bool is_even = symmetry > kSymmetryAtRest;
    std::optional<StandIn> stand_in;
    if (is_even) {
      SM_ASSIGN_OR_RETURN(stand_in, FindStandIn());
    }
    if (!stand_in.has_value() || !IsSure(*stand_in)) {
      SM_ASSIGN_OR_RETURN(FoundMatch found, host_.Match(meshes_, request_));
      const bool is_poor =
          std::ranges::any_of(found.summary.warnings(), [&](const v1::Warning& warning) {
            return IsOfAPoorMatch(warning) ||
                   (warning.kind() == v1::WARNING_KIND_AMBIGUOUS && symmetry > kSymmetryOfAModel);
          });
      if (is_poor && !is_even) {
        SM_ASSIGN_OR_RETURN(stand_in, FindStandIn());
      }
      const bool is_whole = stand_in.has_value() && stand_in->LostLimbs(figure_).empty();
      if (is_even && !is_whole) guide.other_legs = OtherLegs();
      // A limb that is fused to the trunk is lost to the skeleton, but not to the surface.
      const bool is_at_rest = is_even && found.summary.target_glue().empty();
      if (!is_poor || !stand_in.has_value() || !(is_at_rest || is_whole)) return found;
    }
    SM_ASSIGN_OR_RETURN(FoundMatch found, MatchFrom(*stand_in));
    guide.is_opened = !found.summary.target_glue().empty();
    if (!HasStrayed(*stand_in, found)) guide.stand_in = std::move(stand_in);
    return found;
  }

 private:
  StatusOr<std::optional<StandIn>> FindStandIn() const {
    constexpr double kMostCost = 20;
    constexpr size_t kMostTacks = 200;
    const std::vector<SkinWeights> weights = NodeWeights(source_);
    const v1::VertexPairs& landmarks = request_.landmarks();
    // What is wrong with a landmark is for the matcher to say.
    if (landmarks.source_size() != landmarks.target_size()) return std::nullopt;
    std::vector<Tack> tacks;
    for (const auto& [from, to] : ToPairs(landmarks)) {
      if (from >= weights.size() || to >= target_.outline.positions.size()) return std::nullopt;
      tacks.push_back(
          {figure_.body.from_given * Vec3(&meshes_[kSource].positions[3 * size_t{from}]),
           target_.outline.positions[to], weights[from]});
    }
    for (size_t k = 0; k < kMostTacks && tacks.size() > kMostTacks; ++k)
      tacks[k] = tacks[k * tacks.size() / kMostTacks];
    tacks.resize(std::min(tacks.size(), kMostTacks));
    SM_ASSIGN_OR_RETURN(std::optional<Stance> stance,
                        FindStance(figure_, target_.outline, target_.body, tacks,
                                   request_.aligned(), host_.stop()));
    if (!stance.has_value() || stance->embedding.cost > kMostCost) return std::nullopt;
    return StandIn::Of(figure_, meshes_, weights, *std::move(stance), host_.stop());
  }

  // On a body of the source's own build, a limb that fits loosely is in another pose.
  bool IsSure(const StandIn& stand_in) const {
    constexpr double kOwnBuild = 0.18;
    constexpr double kSnug = 0.08;
    for (size_t l = 0; l < figure_.limbs.size() && stand_in.unlikeness < kOwnBuild; ++l) {
      if (figure_.limbs[l].side != 0 && stand_in.Astray(figure_, l) > kSnug) return false;
    }
    return stand_in.LostLimbs(figure_).empty();
  }

  // A skeleton may take a fused limb for a part of the trunk. The map, which has opened the target,
  // then moves much of that skin far from where the stand-in has it.
  bool HasStrayed(const StandIn& stand_in, const FoundMatch& found) const {
    constexpr double kFar = 0.06;
    constexpr double kMostShare = 0.02;
    if (!stand_in.is_alike() || found.summary.target_glue().empty()) return false;
    const Eigen::Matrix3d to_body = stand_in.stance.body.from_given.linear();
    const std::span<const SkinSample> skin = figure_.body.First(1000);
    const auto far = std::ranges::count_if(skin, [&](const SkinSample& sample) {
      const size_t vertex =
          CornersOf(meshes_[kSource].triangles, sample.given.face)[sample.given.HeaviestCorner()];
      const size_t match = found.maps[kSource].vertices[vertex];
      return (to_body * (Vec3(&meshes_[kTarget].positions[3 * match]) -
                         Vec3(&stand_in.mesh.positions[3 * vertex])))
                 .norm() > kFar;
    });
    return static_cast<double>(far) > kMostShare * static_cast<double>(skin.size());
  }

  std::optional<size_t> OtherLegs() const {
    const std::optional<size_t> legs = CountLegs(target_.body);
    return legs == figure_.CountOf(Limb::kLeg) ? std::nullopt : legs;
  }

  // The rounds of refinement share out area, which would undo the stand-in of an unlike build: the
  // fit alone finishes that. A like one only gives the start.
  StatusOr<FoundMatch> MatchFrom(const StandIn& stand_in) const {
    const bool alike = stand_in.is_alike();
    v1::RefineMapRequest request = request_;
    if (request.landmarks().source_size() == 0) {
      request.clear_aligned();
      ExportMap(stand_in.FirstMap(kSource), *request.mutable_initial_maps()->mutable_forward());
      ExportMap(stand_in.FirstMap(kTarget), *request.mutable_initial_maps()->mutable_reverse());
      if (!alike && request.options().ByteSizeLong() == 0) SkipRounds(request);
    } else if (!alike) {
      request.set_aligned(true);
    }
    if (alike) return host_.Match(meshes_, request);
    // The stand-in has the source's own vertices and triangles, so its maps are the source's.
    const Both<Mesh> laid = {stand_in.mesh, meshes_[kTarget]};
    MovePlaces(stand_in, request);
    SM_ASSIGN_OR_RETURN(FoundMatch found, host_.Match(laid, request));
    SM_ASSIGN_OR_RETURN(found.caches, host_.Open(meshes_, request));
    ImplyLandmarks(found);
    return found;
  }

  // The ends of the limbs, if the matcher has not looked for extremities.
  void ImplyLandmarks(FoundMatch& found) const {
    v1::VertexPairs& pairs = *found.summary.mutable_implied_landmarks();
    if (pairs.source_size() > 0) return;
    for (const Limb& limb : figure_.limbs) {
      const uint32_t end = figure_.EndVertex(limb, meshes_[kSource]);
      const uint32_t match = found.maps[kSource].vertices[end];
      if (std::ranges::count(pairs.target(), match) > 0) continue;
      pairs.add_source(end);
      pairs.add_target(match);
    }
  }

  // The exact places of landmarks go with their vertices.
  void MovePlaces(const StandIn& stand_in, v1::RefineMapRequest& request) const {
    const v1::VertexPairs& landmarks = request.landmarks();
    if (!request.has_fit() || request.fit().source_places_size() != 3 * landmarks.source_size())
      return;
    const Eigen::Matrix3d change =
        stand_in.stance.body.from_given.linear().inverse() * figure_.body.from_given.linear();
    for (int k = 0; k < landmarks.source_size(); ++k) {
      const size_t first = 3 * size_t{landmarks.source(k)};
      auto place = Vec3::Map(request.mutable_fit()->mutable_source_places()->Mutable(3 * k));
      place = Vec3(&stand_in.mesh.positions[first]) +
              change * (place - Vec3(&meshes_[kSource].positions[first]));
    }
  }

  const Asset& source_;
  const Both<Mesh>& meshes_;
  const v1::RefineMapRequest& request_;
  TransferHost& host_;
  const Figure& figure_;
  const RigGuide::Target& target_;
};

}  // namespace

StatusOr<RigGuide> GuideFor(const Asset& source, const Both<Mesh>& meshes, const StopCheck& stop) {
  RigGuide guide;
  if (!IsRigged(source)) return guide;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    if (side == kSource) {
      SM_ASSIGN_OR_RETURN(
          guide.figure, Figure::Of(meshes[kSource], NodeJoints(source), NodeWeights(source), stop));
      return OkStatus();
    }
    SM_ASSIGN_OR_RETURN(std::optional<Outline> outline, Outline::Of(meshes[kTarget], stop));
    if (!outline.has_value()) return OkStatus();
    SM_ASSIGN_OR_RETURN(std::optional<Body> body, Body::Of(*outline, stop));
    if (body.has_value()) guide.target = {*std::move(outline), *std::move(body)};
    return OkStatus();
  }));
  return guide;
}

StatusOr<FoundMatch> MatchByTheBestWay(const Asset& source, const Both<Mesh>& meshes,
                                       const v1::RefineMapRequest& request, TransferHost& host,
                                       RigGuide& guide) {
  if (!LeavesTheStartOpen(request) || !guide.figure.has_value() || guide.figure->limbs.empty() ||
      !guide.target.has_value())
    return host.Match(meshes, request);
  return WayFinder(source, meshes, request, host, *guide.figure, *guide.target).Match(guide);
}

void AddVerdict(const RigGuide& guide, const Transferred& result, v1::TransferSummary& summary) {
  summary.set_way(guide.stand_in.has_value() ? v1::WAY_LIMBS : v1::WAY_SURFACE);
  auto& warnings = *summary.mutable_match()->mutable_warnings();
  // Hats and capes spoil a map, but they ride on a rig. A like body's map was refined as usual,
  // and is judged so.
  const auto is_harmless = [&](const v1::Warning& warning) {
    if (result.is_only_shapes && result.shapes.is_safe_from_the_map) {
      return IsOfAPoorMatch(warning) || warning.kind() == v1::WARNING_KIND_AMBIGUOUS ||
             warning.kind() == v1::WARNING_KIND_LOOKS_PARTIAL;
    }
    return guide.stand_in.has_value() && result.is_only_a_rig && IsOfAPoorMatch(warning) &&
           !(guide.stand_in->is_alike() && warning.kind() == v1::WARNING_KIND_POOR_MAP);
  };
  warnings.erase(std::remove_if(warnings.begin(), warnings.end(), is_harmless), warnings.end());
  for (const auto& [message, vertices] : result.doubts) {
    v1::Warning& warning = *warnings.Add();
    warning.set_kind(v1::WARNING_KIND_DOUBTFUL_RIG);
    warning.set_message(message);
    warning.mutable_source_vertices()->Add(vertices.begin(), vertices.end());
  }
  for (const std::string& message : result.shapes.doubts) {
    v1::Warning& warning = *warnings.Add();
    warning.set_kind(v1::WARNING_KIND_DOUBTFUL_SHAPE);
    warning.set_message(message);
  }
  if (constexpr double kMostBare = 0.01; result.bare_share > kMostBare) {
    v1::Warning& warning = *warnings.Add();
    warning.set_kind(v1::WARNING_KIND_POOR_FIT);
    warning.set_message(
        fmt::format("the body shows through {:.0f}% of the clothes", 100 * result.bare_share));
  }
}

}  // namespace smoothmap
