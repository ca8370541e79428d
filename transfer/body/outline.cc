#include "transfer/body/outline.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/numeric/search/point_index.h"
#include "core/surface/hull/survey.h"
#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {
namespace {

double Median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

struct MirrorPlane {
  double offset;
  double share;
};

// The box's middle is at 0. That or `given_zero` is the exact plane of most meshes that have one,
// which samples only come near.
MirrorPlane PlaneAcross(int axis, std::span<const Vec3> points, const PointIndex& index,
                        double given_zero) {
  constexpr size_t kProbes = 300;
  constexpr double kSameSkin = 0.012;
  std::vector<double> middles(kProbes);
  const auto probe = [&](double offset) {
    MirrorPlane plane{offset, 0};
    for (size_t i = 0; i < kProbes; ++i) {
      Vec3 image = points[i];
      image[axis] = 2 * offset - image[axis];
      const Vec3& twin = points[index.Nearest(image, 1)[0]];
      middles[i] = (points[i][axis] + twin[axis]) / 2;
      if ((twin - image).norm() < kSameSkin) plane.share += 1.0 / kProbes;
    }
    return plane;
  };
  for (size_t i = 0; i < kProbes; ++i) middles[i] = points[i][axis];
  MirrorPlane sampled{};
  for (int round = 0; round < 4; ++round) sampled = probe(Median(middles));
  const MirrorPlane of_file = probe(std::abs(given_zero) < 1 ? given_zero : 0);
  const MirrorPlane of_box = probe(0);
  const MirrorPlane& exact = of_box.share > of_file.share ? of_box : of_file;
  return exact.share > sampled.share - 0.01 ? exact : sampled;
}

void Move(const Eigen::Affine3d& motion, Outline& outline) {
  outline.from_given = motion * outline.from_given;
  for (Vec3& position : outline.positions) position = motion * position;
}

}  // namespace

StatusOr<std::optional<Outline>> Outline::Of(const Mesh& mesh, const StopCheck& stop) {
  constexpr size_t kMirrorSamples = 6000;
  if (mesh.triangles.empty()) return std::nullopt;
  SM_ASSIGN_OR_RETURN(WorkingMesh cleaned, Clean(mesh, stop));
  Parts parts = Parts::Of(cleaned);
  KeepTheBody(parts);
  DropRemoved(parts, cleaned);
  Outline outline{
      Eigen::Scaling(1 / cleaned.frame.half_width) * Eigen::Translation3d(-cleaned.frame.centre),
      std::move(parts.positions),
      std::move(parts.faces),
      std::move(parts.areas),
      std::move(cleaned.given_face),
      std::move(cleaned.turned),
      Vec3::Zero()};
  std::partial_sum(outline.running_area.begin(), outline.running_area.end(),
                   outline.running_area.begin());
  Eigen::AlignedBox3d box;
  for (const Face& face : outline.faces) {
    for (const uint32_t vertex : face) box.extend(outline.positions[vertex]);
  }
  Move(Eigen::Scaling(1 / box.diagonal().norm()) * Eigen::Translation3d(-box.center()), outline);

  std::vector<Vec3> points(kMirrorSamples);
  for (size_t i = 0; i < points.size(); ++i) points[i] = outline.Sample(i).place;
  const PointIndex index(points);
  Vec3 origin;
  for (int axis = 0; axis < 3; ++axis) {
    const MirrorPlane plane =
        PlaneAcross(axis, points, index, outline.from_given.translation()[axis]);
    origin[axis] = plane.offset;
    outline.symmetry[axis] = plane.share;
  }
  Move(Eigen::Affine3d(Eigen::Translation3d(-origin)), outline);
  return outline;
}

Outline Outline::Turned(const Eigen::Matrix3d& turn) const {
  Outline outline = *this;
  Move(Eigen::Affine3d(turn), outline);
  outline.symmetry = turn.cwiseAbs() * symmetry;
  return outline;
}

// Three irrational steps choose the face and the place on it.
SkinSample Outline::Sample(size_t number) const {
  const auto step = [&](double length) {
    return std::fmod((static_cast<double>(number) + 0.5) * length, 1.0);
  };
  const auto past =
      std::ranges::lower_bound(running_area, step(std::numbers::phi) * running_area.back());
  const Face& face = faces[past - running_area.begin()];
  const auto out = static_cast<float>(std::sqrt(step(std::numbers::sqrt2)));
  const auto across = static_cast<float>(step(std::numbers::sqrt3));
  const std::array weights = {1 - out, out * (1 - across), out * across};
  FacePoint given{given_face[past - running_area.begin()], weights};
  if (turned[given.face]) std::swap(given.weights[1], given.weights[2]);
  return {Blend<Vec3>(positions, face, weights), AreaNormal(positions, face).normalized(), given};
}

}  // namespace smoothmap
