#include <algorithm>

#include "core/base/parallel.h"
#include "core/numeric/dense/products.h"
#include "core/numeric/dense/small_dense.h"
#include "core/numeric/search/box_tree.h"
#include "core/solve/start/starts.h"

namespace smoothmap {

MapsOr SpectralStart(const Both<Side>& sides, const RefineOptions& options) {
  const size_t size = std::min<size_t>(sides[kSource].landmarks.size(), options.first_basis_size);
  Both<VertexMap> maps;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const auto [from, to] = Direction::Leaving(sides, side);
    const Eigen::MatrixXd fit = LeastSquares(GatherRows(from.functions(), from.landmarks, size),
                                             GatherRows(to.functions(), to.landmarks, size));
    SM_ASSIGN_OR_RETURN(maps[side], NearestRows(Multiply(from.functions(), fit), to.functions(),
                                                size, from.shape.stop()));
    return OkStatus();
  }));
  return maps;
}

MapsOr FunctionalStart(const Both<Side>& sides, const Eigen::MatrixXd& functional_map) {
  const Eigen::Index size = functional_map.cols();
  return MatchFeatures(
      {Multiply(sides[kSource].functions(), functional_map),
       Multiply(sides[kTarget].functions(), Eigen::MatrixXd::Identity(size, size))},
      sides[kSource].shape.stop());
}

}  // namespace smoothmap
