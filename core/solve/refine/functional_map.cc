#include "core/solve/refine/functional_map.h"

#include "core/numeric/dense/products.h"
#include "core/numeric/dense/small_dense.h"

namespace smoothmap {

MapMoments MomentsOf(const Direction& direction, std::span<const uint32_t> map, size_t basis_size) {
  const auto& [from, to] = direction;
  const std::vector<double> pushed = PushMass(from.surface(), map, to.size());
  return {WeightedCross(from.functions(), to.functions(), map, from.surface().mass, basis_size),
          WeightedCross(to.functions(), to.functions(), {}, pushed, basis_size)};
}

Eigen::MatrixXd BijectiveFunctionalMap(const Direction& direction, const MapMoments& of_map,
                                       const MapMoments& of_reverse, double landmark_weight) {
  const auto& [from, to] = direction;
  const size_t size = of_map.cross.rows();
  Eigen::MatrixXd left = Eigen::MatrixXd::Identity(size, size) + of_reverse.gram;
  Eigen::MatrixXd right = of_map.cross + of_reverse.cross.transpose();
  if (landmark_weight > 0 && !from.landmarks.empty()) {
    const Eigen::MatrixXd at_landmarks = GatherRows(from.functions(), from.landmarks, size);
    const Eigen::MatrixXd weighted = landmark_weight * at_landmarks.transpose();
    left.noalias() += weighted * at_landmarks;
    right.noalias() += weighted * GatherRows(to.functions(), to.landmarks, size);
  }
  return SolvePositive(left, right);
}

}  // namespace smoothmap
