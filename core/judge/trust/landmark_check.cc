#include "core/judge/trust/landmark_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/surface/mesh/geodesics.h"

namespace smoothmap {
namespace {

constexpr double kLeastSwapGain = 0.08;  // of the mean distance between landmarks
constexpr double kLongestMiss = 0.3;     // at unit area
constexpr size_t kMostReported = 20;

std::string Called(std::span<const uint32_t> landmarks, std::span<const std::string> names,
                   std::string_view between) {
  std::vector<std::string> words;
  bool numbered = false;
  for (const uint32_t l : landmarks) {
    const bool named = l < names.size() && !names[l].empty();
    words.push_back(named ? Quoted(names[l]) : std::to_string(l));
    numbered = numbered || !named;
  }
  return fmt::format("{}{}", fmt::join(words, between), numbered ? " (counted from 0)" : "");
}

Eigen::MatrixXd DistancesBetween(const Side& side, std::span<const uint32_t> chosen,
                                 const std::vector<LandmarkDistances::Field>& fields) {
  Eigen::MatrixXd between(chosen.size(), chosen.size());
  for (size_t i = 0; i < chosen.size(); ++i) {
    for (size_t j = 0; j < chosen.size(); ++j)
      between(i, j) = fields[i].distance[side.landmarks[chosen[j]]];
  }
  return between;
}

// Two sizes of a difference of distance matrices: as it is, and less the best fit of a_i + a_j.
// A longer limb adds the same to all distances from its tip, so the second sees only how the limbs
// are joined. Both are scaled so that one bad landmark weighs the same among few or many.
Eigen::Array2d Misfits(const Eigen::MatrixXd& difference) {
  const auto m = static_cast<double>(difference.rows());
  const Eigen::VectorXd sums = difference.rowwise().sum();
  const Eigen::VectorXd limbs = (sums.array() - sums.sum() / (2 * m - 2)) / (m - 2);
  Eigen::MatrixXd rest = (difference.colwise() - limbs).rowwise() - limbs.transpose();
  rest.diagonal().setZero();
  return Eigen::Array2d(difference.norm(), rest.norm()) / std::sqrt(5 * (m - 1));
}

std::optional<Warning> FindMisses(const Both<Side>& sides, const Both<PointMap>& maps,
                                  std::span<const std::string> names) {
  Both<PathFinder> finders = {PathFinder(sides[kSource].surface()),
                              PathFinder(sides[kTarget].surface())};
  std::vector<uint32_t> missed;
  for (uint32_t l = 0; l < sides[kSource].landmarks.size() && missed.size() < kMostReported; ++l) {
    const auto misses = [&](size_t side) {
      const uint32_t match = maps[side].vertices[sides[side].landmarks[l]];
      const double limit = std::max(kLongestMiss, 3 / std::sqrt(sides[1 - side].size()));
      return finders[1 - side].Distance(match, sides[1 - side].landmarks[l]) > limit;
    };
    if (misses(kSource) || misses(kTarget)) missed.push_back(l);
  }
  if (missed.empty()) return std::nullopt;
  return Warning{Warning::Kind::kInconsistentLandmarks,
                 fmt::format("the map passes far from landmark {}, which disagrees with the others",
                             Called(missed, names, ", ")),
                 missed};
}

}  // namespace

std::optional<Warning> FindSwap(const Both<Side>& sides, const LandmarkDistances& distances,
                                double scale, std::span<const std::string> names) {
  const std::vector<uint32_t>& chosen = distances.chosen;
  const Eigen::MatrixXd source =
      DistancesBetween(sides[kSource], chosen, distances.fields[kSource]);
  const Eigen::MatrixXd target =
      scale * DistancesBetween(sides[kTarget], chosen, distances.fields[kTarget]);
  const Eigen::Array2d as_given = Misfits(source - target);
  double best_gain = kLeastSwapGain * source.mean();
  std::vector<uint32_t> swap;
  for (size_t i = 0; i < chosen.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      Eigen::MatrixXd swapped = target;
      swapped.row(i).swap(swapped.row(j));
      swapped.col(i).swap(swapped.col(j));
      const double gain = (as_given - Misfits(source - swapped)).maxCoeff();
      if (gain <= best_gain) continue;
      best_gain = gain;
      swap = {std::min(chosen[i], chosen[j]), std::max(chosen[i], chosen[j])};
    }
  }
  if (swap.empty()) return std::nullopt;
  return Warning{Warning::Kind::kInconsistentLandmarks,
                 fmt::format("landmarks {} disagree with the others: the distances "
                             "between landmarks fit much better with their targets swapped",
                             Called(swap, names, " and ")),
                 swap};
}

Warning LeftOutWarning(const std::vector<uint32_t>& landmarks, std::span<const std::string> names) {
  const auto named = std::span(landmarks).first(std::min(landmarks.size(), kMostReported));
  return {
      Warning::Kind::kInconsistentLandmarks,
      fmt::format(
          "landmark {}{} is left out: its distances to the others differ far between the meshes",
          Called(named, names, ", "), named.size() < landmarks.size() ? " and more" : ""),
      landmarks};
}

std::optional<Warning> CheckLandmarks(const Both<Side>& sides, const Both<PointMap>& maps,
                                      const Both<Side>& measured,
                                      const LandmarkDistances& distances,
                                      std::span<const std::string> names) {
  if (distances.chosen.size() < 3) return std::nullopt;
  // A landmark that is simply misplaced also looks like half of a swap, so a miss goes first.
  std::optional<Warning> warning = FindMisses(sides, maps, names);
  return warning.has_value() ? warning : FindSwap(measured, distances, 1, names);
}

}  // namespace smoothmap
