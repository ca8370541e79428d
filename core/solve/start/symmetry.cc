#include "core/solve/start/symmetry.h"

#include <algorithm>

#include "core/solve/start/tip_guesses.h"
#include "core/solve/start/trial.h"

namespace smoothmap {
namespace {

bool IsItsOwnInverse(const TipPairing& pairing) {
  return std::ranges::all_of(pairing, [&](const VertexPair& pair) {
    return std::ranges::count(pairing, VertexPair{pair[kTarget], pair[kSource]}) > 0;
  });
}

StatusOr<Symmetry> FindSymmetry(const Side& sketch) {
  constexpr size_t kGuesses = 8;
  constexpr double kMostMisfit = 0.5;  // two unlike bodies have about 1
  const Both<Side> sides = {sketch, sketch};
  SM_ASSIGN_OR_RETURN(const Tips* tips, Tips::Of(sketch.shape));
  SM_ASSIGN_OR_RETURN(
      const GeodesicStarts starts,
      GeodesicStarts::Among(sides, FieldsWithTips({}, {tips, tips}), {}, Hand::kMirrored));
  std::vector<Trial> trials;
  for (const TipPairing& pairing : LikelyPairings(sides, {tips, tips}, {}, 4 * kGuesses)) {
    if (trials.size() == kGuesses || !IsItsOwnInverse(pairing)) continue;
    SM_ASSIGN_OR_RETURN(Both<VertexMap> maps, starts.With(pairing));
    maps[kTarget] = maps[kSource];  // as it is, but for rounding
    SM_RETURN_IF_ERROR(trials.emplace_back(sides, std::move(maps), Hand::kMirrored).Advance(0.4));
  }
  if (trials.empty()) return Symmetry{};
  Trial& best = *std::ranges::min_element(trials, {}, &Trial::cost);
  SM_RETURN_IF_ERROR(best.Advance(1));
  if (MeanBandMisfit(sides, best.maps()) > kMostMisfit) return Symmetry{};
  return Symmetry{best.maps()[kSource]};
}

}  // namespace

StatusOr<const Symmetry*> Symmetry::Of(const Side& sketch) {
  return sketch.shape.Keep<Symmetry>(ArtifactKind::kGeometry, "symmetry",
                                     [&] { return FindSymmetry(sketch); });
}

double MeanAsymmetry(const Both<Side>& sides, const Both<const Symmetry*>& symmetries,
                     const Both<VertexMap>& maps) {
  if (symmetries[kSource]->mirror.empty() || symmetries[kTarget]->mirror.empty()) return 0;
  Both<VertexMap> mirrored_first;
  Both<VertexMap> mirrored_last;
  for (const size_t side : {kSource, kTarget}) {
    for (size_t i = 0; i < maps[side].size(); ++i) {
      mirrored_first[side].push_back(maps[side][symmetries[side]->mirror[i]]);
      mirrored_last[side].push_back(symmetries[1 - side]->mirror[maps[side][i]]);
    }
  }
  return MeanGap(sides, mirrored_first, mirrored_last);
}

}  // namespace smoothmap
