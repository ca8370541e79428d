#include "core/surface/shape/curvature.h"

#include <cmath>

namespace smoothmap {
namespace {

using BandRows = Eigen::Array<double, Eigen::Dynamic, Curvature::kBands, Eigen::RowMajor>;

// n · W X / 2: the mean curvature times each vertex's mass.
std::vector<double> IntegratedCurvature(const Surface& surface, const Laplacian& laplacian) {
  const std::vector<Vec3> normals = VertexNormals(surface.positions, surface.faces);
  std::vector<double> integrals(surface.size(), 0);
  for (size_t i = 0; i < surface.size(); ++i) {
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      integrals[i] += weight / 2 * normals[i].dot(surface.positions[i] - surface.positions[j]);
    });
  }
  return integrals;
}

constexpr double kFlat = 1e-4;  // keeps the rounding on a plane from passing for features
constexpr double kWideTime = 3e-3;

StatusOr<FloatMatrix> Bands(const Shape& shape, double time_scale, const Cholesky& wide) {
  constexpr std::array kTimes = {2e-5, 1e-4, 5e-4, 2.5e-3, 1e-2};
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
  const std::vector<double> integrals = IntegratedCurvature(shape.surface(), *laplacian);
  BandRows bands = BandRows::Zero(shape.size(), Curvature::kBands);
  for (size_t t = 0; t < kTimes.size(); ++t) {
    SM_ASSIGN_OR_RETURN(const Cholesky smoother, shape.SmootherOnce(time_scale * kTimes[t]));
    std::vector<double> heat = integrals;
    smoother.Solve(heat);
    if (t < Curvature::kBands) bands.col(t) += Eigen::ArrayXd::Map(heat.data(), heat.size());
    if (t > 0) bands.col(t - 1) -= Eigen::ArrayXd::Map(heat.data(), heat.size());
  }
  const auto mass = Eigen::ArrayXd::Map(shape.surface().mass.data(), shape.size());
  BandRows nearby = bands.square().colwise() * mass;
  const Eigen::Array<double, 1, Curvature::kBands> floor = 0.05 * nearby.colwise().sum() + kFlat;
  wide.Solve({nearby.data(), static_cast<size_t>(nearby.size())}, Curvature::kBands);
  bands /= (nearby.max(0).rowwise() + floor).sqrt();
  FloatMatrix result(shape.size(), Curvature::kBands);
  for (size_t i = 0; i < shape.size(); ++i)
    Eigen::Array4f::Map(result.Row(i)) = bands.row(i).max(-10).min(10).cast<float>();
  return result;
}

StatusOr<Curvature> ComputeCurvature(const Shape& shape) {
  const auto mass = Eigen::ArrayXd::Map(shape.surface().mass.data(), shape.size());
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, shape.Stiffness());
  SM_ASSIGN_OR_RETURN(const Cholesky* wide, shape.Smoother(kWideTime));
  Curvature curvature{{}, IntegratedCurvature(shape.surface(), *laplacian)};
  SM_ASSIGN_OR_RETURN(curvature.bands, Bands(shape, 1, *wide));

  SM_ASSIGN_OR_RETURN(const Cholesky* narrow, shape.Smoother(1e-3));
  narrow->Solve(curvature.bulge);
  for (double& value : curvature.bulge) value = std::asinh(value / 15);
  auto bulge = Eigen::ArrayXd::Map(curvature.bulge.data(), shape.size());
  bulge -= (mass * bulge).sum();
  bulge /= std::sqrt((mass * bulge.square()).sum() + kFlat);
  return curvature;
}

}  // namespace

StatusOr<FloatMatrix> BandsOf(const Shape& shape, double time_scale) {
  SM_ASSIGN_OR_RETURN(const Cholesky wide, shape.SmootherOnce(time_scale * kWideTime));
  return Bands(shape, time_scale, wide);
}

StatusOr<const Curvature*> CurvatureOf(const Shape& shape) {
  return shape.Keep<Curvature>(ArtifactKind::kGeometry, "curvature",
                               [&] { return ComputeCurvature(shape); });
}

}  // namespace smoothmap
