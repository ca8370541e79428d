#include "core/transfer/skeleton.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/linalg/small_dense.h"

namespace smoothmap {
namespace {

// A vertex of the source, its image, and how much it counts.
struct SkinSample {
  Vec3 rest;
  Vec3 image;
  double weight;
};
using SkinSamples = std::vector<SkinSample>;

// The weighted similarity fit (Umeyama 1991), drawn towards `prior` as if samples at a distance of
// `reach` had moved by it: patches much smaller than that are below what a map can resolve.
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
  const Surface& surface = link.repaired(kSource).surface;
  SkinSamples samples;
  for (size_t i = 0; i < surface.size(); ++i) {
    const uint32_t vertex = surface.given_vertex[i];
    samples.push_back(
        {link.Position(kSource, vertex), link.Image(kSource, vertex), surface.mass[i]});
  }
  return samples;
}

// Favours the ring of skin that is nearest to the joint.
SkinSamples AroundPoint(SkinSamples samples, const Vec3& point, double least_radius) {
  double nearest = std::numeric_limits<double>::infinity();
  for (const SkinSample& sample : samples)
    nearest = std::min(nearest, (sample.rest - point).norm());
  const double radius = std::max(2 * nearest, least_radius);
  for (SkinSample& sample : samples) {
    sample.weight /= std::pow(1 + (sample.rest - point).squaredNorm() / (radius * radius), 4);
  }
  return samples;
}

}  // namespace

Eigen::Affine3d OverallSimilarity(const Correspondence& link) {
  return FitSimilarity(WholeSurface(link), Eigen::Matrix3d::Zero(), 0);
}

std::vector<Joint> RefitSkeleton(const Correspondence& link, std::span<const Joint> joints,
                                 std::span<const SkinWeights> skin) {
  const Surface& surface = link.repaired(kSource).surface;
  const double reach = 0.01 * surface.scale;
  const SkinSamples everywhere = WholeSurface(link);
  std::vector<SkinSamples> carried(joints.size());
  for (size_t i = 0; i < everywhere.size(); ++i) {
    for (const auto& [joint, weight] : skin[surface.given_vertex[i]]) {
      if (weight > 0) carried[joint].emplace_back(everywhere[i]).weight *= weight;
    }
  }

  const Eigen::Affine3d overall = OverallSimilarity(link);
  std::vector<Eigen::Affine3d> motions(joints.size());
  std::vector<Joint> refitted(joints.begin(), joints.end());
  for (const uint32_t j : ParentsFirst(joints)) {
    const auto& [parent, bind] = joints[j];
    const Eigen::Affine3d& inherited = parent == kNone ? overall : motions[parent];
    motions[j] =
        carried[j].empty() ? inherited : FitSimilarity(carried[j], inherited.linear(), reach);

    // A joint lies where its own skin meets its parent's.
    SkinSamples near = carried[j];
    if (parent != kNone) near.insert(near.end(), carried[parent].begin(), carried[parent].end());
    const Vec3 place = bind.translation();
    const Eigen::Affine3d local =
        near.empty()
            ? inherited
            : FitSimilarity(AroundPoint(std::move(near), place, reach), inherited.linear(), reach);
    refitted[j].bind.linear() = NearestRotation(motions[j].linear()) * bind.linear();
    refitted[j].bind.translation() = local * place;
  }
  return refitted;
}

}  // namespace smoothmap
