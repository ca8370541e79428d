#include "core/surface/proxy/sketch.h"

namespace smoothmap {
namespace {

Curvature MeanCurvature(const Curvature& full, const Level& level) {
  const size_t size = level.shape().size();
  Curvature mean{FloatMatrix(size, Curvature::kBands), std::vector<double>(size, 0)};
  std::vector<double> masses(size, 0);
  for (uint32_t i = 0; i < level.full().size(); ++i) {
    const uint32_t own = level.VertexOf(i);
    const double mass = level.full().surface().mass[i];
    const double share = mass / (masses[own] += mass);
    auto bands = Eigen::Vector4f::Map(mean.bands.Row(own));
    bands += static_cast<float>(share) * (Eigen::Vector4f(full.bands.Row(i)) - bands);
    mean.bulge[own] += share * (full.bulge[i] - mean.bulge[own]);
  }
  return mean;
}

}  // namespace

StatusOr<Sketch> Sketch::Of(const Shape& full, size_t basis_size) {
  StatusOr<Level> level = Level::Of(full, kVertices, 1.5);
  if (absl::IsInvalidArgument(level.status())) level = Level::Of(full, 0);  // it would fall apart
  SM_RETURN_IF_ERROR(level.status());
  Sketch sketch{*level, {level->shape(), nullptr, {}}};
  const Shape& shape = sketch.side.shape;
  SM_ASSIGN_OR_RETURN(sketch.side.basis, shape.Basis(std::min(basis_size, shape.size())));
  SM_ASSIGN_OR_RETURN(const Curvature* curvature, CurvatureOf(full));
  const auto mean = [&] { return MeanCurvature(*curvature, *level); };
  SM_ASSIGN_OR_RETURN(sketch.side.curvature,
                      level->is_proxy()
                          ? shape.Keep<Curvature>(ArtifactKind::kGeometry, "mean_curvature", mean)
                          : curvature);
  return sketch;
}

}  // namespace smoothmap
