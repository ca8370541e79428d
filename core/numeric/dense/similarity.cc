#include "core/numeric/dense/similarity.h"

#include "core/numeric/dense/small_dense.h"

namespace smoothmap {

Eigen::Affine3d FitSimilarity(const MovedPoints& samples, const Eigen::Matrix3d& prior,
                              double reach) {
  double total = 0;
  Vec3 rest_centre = Vec3::Zero();
  Vec3 image_centre = Vec3::Zero();
  for (const auto& [rest, image, weight] : samples) {
    total += weight;
    rest_centre += weight * rest;
    image_centre += weight * image;
  }
  rest_centre /= total;
  image_centre /= total;
  Eigen::Matrix3d covariance = reach * reach * prior;
  double spread = 3 * reach * reach;
  for (const auto& [rest, image, weight] : samples) {
    covariance += weight / total * (image - image_centre) * (rest - rest_centre).transpose();
    spread += weight / total * (rest - rest_centre).squaredNorm();
  }
  const Eigen::Matrix3d rotation = NearestRotation(covariance);
  Eigen::Affine3d fit(rotation.cwiseProduct(covariance).sum() / spread * rotation);
  fit.translation() = image_centre - fit.linear() * rest_centre;
  return fit;
}

}  // namespace smoothmap
