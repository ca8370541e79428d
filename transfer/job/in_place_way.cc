#include "transfer/job/in_place_way.h"

#include "transfer/cloth/seating.h"

namespace smoothmap {
namespace {

v1::Warning WarningOf(v1::WarningKind kind, const std::string& message) {
  v1::Warning warning;
  warning.set_kind(kind);
  warning.set_message(message);
  return warning;
}

}  // namespace

StatusOr<Placing> PlacingOf(const v1::TransferSpec& spec, const TransferOptions& options,
                            const Both<Mesh>& meshes, const Wording& say, Notes& notes) {
  const bool is_coarser = 2 * meshes[kTarget].triangle_count() < meshes[kSource].triangle_count();
  const bool may_be_a_game_mesh = spec.in_place() || spec.match().aligned() || is_coarser;
  // A match would slide over the very detail that is to be baked.
  if (options.bake && may_be_a_game_mesh && !SaysWhereToMatch(spec) && !HasSavedMaps(spec) &&
      Coincide(meshes)) {
    if (!spec.in_place())
      notes.Add("the target lies on all of the source, so it is baked in place, as with {}",
                say("in_place"));
    return Placing{true};
  }
  if (spec.in_place()) {
    SM_ASSIGN_OR_RETURN(const std::optional<std::string> doubt, CheckSeating(meshes));
    if (!doubt.has_value()) return Placing{true};
    return Placing{true, WarningOf(v1::WARNING_KIND_POOR_FIT, *doubt)};
  }
  const Likelihood likelihood =
      options.wrap || HasSavedMaps(spec) ? Likelihood::kNo : LiesOnAPart(meshes);
  if (likelihood == Likelihood::kNo) return Placing{};
  constexpr std::string_view kFinding = "the target lies on a part of the source";
  if (likelihood == Likelihood::kClearly && spec.match().aligned() && !SaysWhereToMatch(spec)) {
    notes.Add("{}, so it is taken in place, as with {}", kFinding, say("in_place"));
    return Placing{true};
  }
  const std::string advice =
      fmt::format("{}; if it belongs there, as clothes do, give {}", kFinding, say("in_place"));
  if (!SaysWhereToMatch(spec))
    return Placing{false, WarningOf(v1::WARNING_KIND_LOOKS_PARTIAL, advice)};
  notes.Add("{}", advice);
  return Placing{};
}

StatusOr<Correspondence> LinkInPlace(const Both<Mesh>& meshes, TransferHost& host) {
  constexpr size_t kBytesPerCorner = 130;  // for a surface, its index, and a fabric
  constexpr size_t kHullOfACloud = size_t{96} << 20U;
  for (const Mesh& mesh : meshes) {
    SM_RETURN_IF_ERROR(host.Hold(kBytesPerCorner * (mesh.triangles.size() + mesh.vertex_count()) +
                                 (mesh.triangles.empty() ? kHullOfACloud : 0)));
  }
  return Correspondence::InPlace({&meshes[kSource], &meshes[kTarget]}, host.stop());
}

v1::VertexPairs ImpliedLandmarks(const Correspondence& link) {
  v1::VertexPairs pairs;
  for (int way = 0; way < 6; ++way) {
    const uint32_t to = std::ranges::max(
        link.repaired(kTarget).surface.given_vertex, {},
        [&](uint32_t j) { return (way < 3 ? 1 : -1) * link.Position(kTarget, j)[way % 3]; });
    const FacePoint& foot = link.Point(kTarget, to);
    const uint32_t from = link.Corners(kSource, foot.face)[foot.HeaviestCorner()];
    if (std::ranges::count(pairs.source(), from) + std::ranges::count(pairs.target(), to) > 0)
      continue;
    pairs.add_source(from);
    pairs.add_target(to);
  }
  return pairs;
}

}  // namespace smoothmap
