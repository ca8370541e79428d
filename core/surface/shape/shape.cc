#include "core/surface/shape/shape.h"

#include "core/surface/spectral/systems.h"

namespace smoothmap {

StatusOr<const Laplacian*> Shape::Stiffness() const {
  return Keep<Laplacian>(ArtifactKind::kGeometry, "laplacian",
                         [&] { return MakeLaplacian(surface()); });
}

StatusOr<const CholeskyAnalysis*> Shape::Analysis() const {
  return Keep<CholeskyAnalysis>(
      ArtifactKind::kAnalysis, "analysis", [&]() -> StatusOr<CholeskyAnalysis> {
        SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, Stiffness());
        return CholeskyAnalysis::Of(LaplacianSystem(*laplacian, 1, surface().mass));
      });
}

StatusOr<const Cholesky*> Shape::Smoother(double time) const {
  return Keep<Cholesky>(ArtifactKind::kFactor, fmt::format("smoother{}", time),
                        [&] { return SmootherOnce(time); });
}

StatusOr<Cholesky> Shape::SmootherOnce(double time) const {
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, Stiffness());
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis* analysis, Analysis());
  return Cholesky::Of(*analysis, LaplacianSystem(*laplacian, time, surface().mass), stop_);
}

StatusOr<const Eigenbasis*> Shape::Basis(size_t size) const {
  return Keep<Eigenbasis>(ArtifactKind::kEigenbasis, fmt::format("basis{}", size),
                          [&]() -> StatusOr<Eigenbasis> {
                            SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, Stiffness());
                            SM_ASSIGN_OR_RETURN(const CholeskyAnalysis* analysis, Analysis());
                            return ComputeEigenbasis(surface(), *laplacian, *analysis, size, stop_);
                          });
}

}  // namespace smoothmap
