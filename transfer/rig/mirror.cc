#include "transfer/rig/mirror.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

TriangleIndex IndexOf(const Mesh& mesh) {
  std::vector<Vec3> positions(mesh.vertex_count());
  std::ranges::copy(mesh.positions, Flat(positions).begin());
  std::vector<Face> faces(mesh.triangle_count());
  for (size_t f = 0; f < faces.size(); ++f) faces[f] = CornersOf(mesh.triangles, f);
  return {std::move(positions), std::move(faces)};
}

// The point of the target that a sample of the figure lands on.
Vec3 ImageOf(const Correspondence& link, const SkinSample& sample) {
  return link.Image(kSource,
                    link.Corners(kSource, sample.given.face)[sample.given.HeaviestCorner()]);
}

std::optional<Eigen::Hyperplane<double, 3>> PlaneBetweenTwins(const Figure& figure,
                                                              std::span<const Vec3> places) {
  Vec3 across = Vec3::Zero();
  Eigen::Vector4d middle = Eigen::Vector4d::Zero();
  for (uint32_t j = 0; j < places.size(); ++j) {
    const uint32_t twin = figure.twins[j];
    if (twin == kNone) continue;
    const double mass = figure.tree.own_mass(j);
    across += mass * figure.tree.place(j).x() * (places[j] - places[twin]);
    middle += mass * ((places[j] + places[twin]) / 2).homogeneous();
  }
  if (across.norm() == 0) return std::nullopt;
  return Eigen::Hyperplane<double, 3>(across.normalized(), middle.hnormalized());
}

}  // namespace

Mirror::Mirror(const Mesh& target, const Plane& plane, double size)
    : target_(IndexOf(target)), plane_(plane), tolerance_(0.004 * size) {}

StatusOr<std::optional<Mirror>> Mirror::Of(const Correspondence& link, const RigGuide& guide,
                                           std::span<const Vec3> places) {
  constexpr size_t kProbes = 300;
  constexpr double kLeastShare = 0.6;
  if (!guide.figure.has_value() || link.repaired(kTarget).is_cloud()) return std::nullopt;
  std::optional<Plane> plane = PlaneBetweenTwins(*guide.figure, places);
  if (!plane.has_value()) return std::nullopt;
  if (guide.stand_in.has_value()) {
    const Eigen::Affine3d to_target = guide.stand_in->stance.body.from_given.inverse();
    plane = Plane(to_target.linear().col(0).normalized(), to_target.translation());
  }
  Mirror mirror(link.mesh(kTarget), *plane, link.repaired(kTarget).surface.scale);
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  std::vector<Vec3> probes;
  for (const SkinSample& sample : guide.figure->body.First(kProbes))
    probes.push_back(ImageOf(link, sample));
  if (!guide.stand_in.has_value()) mirror.Improve(probes);
  double share = 0;
  for (const Vec3& probe : probes) share += mirror.Likeness(probe) / kProbes;
  if (share < kLeastShare) return std::nullopt;
  return mirror;
}

// Gauss-Newton on the distances of the probes' images from the target. Far ones count little.
void Mirror::Improve(std::span<const Vec3> probes) {
  constexpr int kRounds = 10;
  for (int round = 0; round < kRounds; ++round) {
    const Vec3 normal = plane_.normal();
    const Vec3 pivot = plane_.projection(probes[0]);
    const std::array<Vec3, 2> tilts = {normal.unitOrthogonal(),
                                       normal.cross(normal.unitOrthogonal())};
    Eigen::Matrix3d matrix = 1e-9 * Eigen::Matrix3d::Identity();
    Vec3 right = Vec3::Zero();
    for (const Vec3& probe : probes) {
      const Vec3 gap =
          (Image(probe) - target_.PositionOf(target_.Closest(Image(probe)))) / tolerance_;
      const Vec3 way = gap.normalized();
      const Vec3 offset = (probe - pivot) / tolerance_;
      Vec3 slope(0, 0, 2 * way.dot(normal));
      for (const int k : {0, 1})
        slope[k] = -2 * way.dot(offset.dot(tilts[k]) * normal + offset.dot(normal) * tilts[k]);
      const double weight = 1 / (1 + gap.squaredNorm());
      matrix += weight * slope * slope.transpose();
      right -= weight * gap.norm() * slope;
    }
    const Vec3 step = matrix.inverse() * right;
    if (!step.allFinite()) return;
    plane_ = Plane((normal + step[0] * tilts[0] + step[1] * tilts[1]).normalized(),
                   pivot + step[2] * tolerance_ * normal);
  }
}

double Mirror::Likeness(const Vec3& place, const FacePoint& nearest) const {
  return std::clamp(2 - (Image(place) - target_.PositionOf(nearest)).norm() / tolerance_, 0.0, 1.0);
}

// Of two twins, one at least must have mirrored skin. One with little goes as its parent does.
std::vector<bool> Mirror::EvenJoints(const Correspondence& link, const Figure& figure,
                                     std::span<Vec3> places) const {
  constexpr double kLeastSamples = 5;
  const std::span<const SkinSample> skin = figure.body.First(3000);
  std::vector<Eigen::Array2d> tallies(places.size(), Eigen::Array2d::Zero());
  for (size_t s = 0; s < skin.size(); ++s)
    tallies[figure.tree.weights()[s][0].joint] +=
        Eigen::Array2d(Likeness(ImageOf(link, skin[s])), 1);
  std::vector<bool> mirrored(places.size(), true);
  for (const uint32_t joint : figure.tree.order()) {
    const uint32_t parent = figure.tree.parent(joint);
    mirrored[joint] = tallies[joint][1] < kLeastSamples ? parent == kNone || mirrored[parent]
                                                        : tallies[joint][0] > tallies[joint][1] / 2;
  }
  for (uint32_t joint = 0; joint < places.size(); ++joint) {
    const uint32_t twin = figure.twins[joint];
    const bool is_frame = figure.tree.own_mass(joint) == 0 && figure.tree.mass(joint) > 0.5;
    if (twin < joint || twin == kNone || is_frame || !(mirrored[joint] || mirrored[twin])) continue;
    const Vec3 own = mirrored[joint] ? places[joint] : Image(places[twin]);
    const Vec3 other = mirrored[twin] ? Image(places[twin]) : own;
    if ((places[joint] - Image(places[twin])).norm() > 25 * tolerance_) continue;
    places[joint] = (own + other) / 2;
    places[twin] = Image(places[joint]);
  }
  return mirrored;
}

Status Mirror::EvenWeights(const Correspondence& link, const Figure& figure,
                           std::vector<SkinWeights>& weights) const {
  const std::vector<SkinWeights> given = weights;
  // Where limbs are fused, a vertex's image may fall on quite another one than its twin.
  const auto is_on_another_limb = [&](const SkinWeights& own, uint32_t corner) {
    SkinWeights mirrored = given[corner];
    for (Influence& influence : mirrored) influence.joint = figure.twins[influence.joint];
    return mirrored[0].joint != kNone && SharedWeight(own, mirrored) == 0 &&
           figure.LimbOf(own[0].joint) != figure.LimbOf(mirrored[0].joint);
  };
  return ForEachIndex(weights.size(), link.stop(), [&](size_t i) {
    const Vec3& place = target_.positions()[i];
    const FacePoint nearest = target_.Closest(Image(place));
    const auto share = static_cast<float>(Likeness(place, nearest) / 2);
    const Face& face = target_.faces()[nearest.face];
    if (std::ranges::any_of(face,
                            [&](uint32_t corner) { return is_on_another_limb(given[i], corner); }))
      return;
    std::vector<Influence> influences;
    for (const auto& [joint, weight] : WeightsAt(given, face, nearest.weights))
      if (weight > 0) influences.push_back({figure.twins[joint], share * weight});
    for (const auto& [joint, weight] : given[i]) {
      if (weight > 0 && figure.twins[joint] == kNone) return;
      influences.push_back({joint, (1 - share) * weight});
    }
    if (std::ranges::count(influences, kNone, &Influence::joint) == 0)
      KeepStrongest(influences, weights[i]);
  });
}

}  // namespace smoothmap
