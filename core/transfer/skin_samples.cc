#include "core/transfer/skin_samples.h"

#include "core/linalg/small_dense.h"

namespace smoothmap {

Eigen::Affine3d FitSimilarity(const SkinSamples& samples, const Eigen::Matrix3d& prior,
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

SkinSamples WholeSurface(const Correspondence& link) {
  const Mesh& mesh = link.mesh(kSource);
  const double scale = link.repaired(kSource).surface.scale;
  SkinSamples samples(mesh.vertex_count());
  for (size_t i = 0; i < samples.size(); ++i)
    samples[i] = {link.Position(kSource, i), link.motion().places[i],
                  mesh.triangles.empty() ? 1.0 : 0.0};
  for (size_t first = 0; first < mesh.triangles.size(); first += 3) {
    const auto corner = [&](size_t c) -> SkinSample& { return samples[mesh.triangles[first + c]]; };
    const Vec3 normal = ((corner(1).rest - corner(0).rest) / scale)
                            .cross((corner(2).rest - corner(0).rest) / scale);
    for (size_t c = 0; c < 3; ++c) corner(c).weight += normal.norm() / 6;
  }
  for (const uint32_t vertex : link.repaired(kSource).followers) {
    if (link.IsFarOff(kSource, vertex)) samples[vertex].weight *= 1e-9;
  }
  return samples;
}

}  // namespace smoothmap
