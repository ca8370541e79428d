#include "transfer/rig/skeleton.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numeric/dense/small_dense.h"
#include "transfer/link/skin_samples.h"

namespace smoothmap {
namespace {

constexpr double kReach = 0.01;  // of a body's size

// The samples that each joint carries, thinned so that a joint of many children stays cheap.
std::vector<MovedPoints> CarriedSamples(const MovedPoints& everywhere, size_t joint_count,
                                        std::span<const SkinWeights> skin) {
  constexpr size_t kMostSamples = 8192;
  const auto for_each = [&](const auto& visit) {
    for (size_t i = 0; i < everywhere.size(); ++i) {
      for (const auto& [joint, weight] : skin[i]) {
        if (weight * everywhere[i].weight > 0) visit(everywhere[i], joint, weight);
      }
    }
  };
  std::vector<size_t> counts(joint_count, 0);
  for_each(
      [&](const MovedPoint& /*sample*/, uint32_t joint, float /*weight*/) { ++counts[joint]; });
  std::vector<size_t> seen(joint_count, 0);
  std::vector<MovedPoints> carried(joint_count);
  for_each([&](const MovedPoint& sample, uint32_t joint, float weight) {
    const size_t stride = 1 + counts[joint] / kMostSamples;
    if (seen[joint]++ % stride == 0)
      carried[joint].emplace_back(sample).weight *= weight * static_cast<double>(stride);
  });
  return carried;
}

double Misfit(const MovedPoints& samples, const Eigen::Affine3d& fit) {
  double sum = 0;
  for (const auto& [rest, image, weight] : samples)
    sum += weight * (fit * rest - image).squaredNorm();
  return sum;
}

// The coordinate axis, or its opposite, that is nearest to `direction`.
Vec3 NearestAxis(const Vec3& direction) {
  Eigen::Index axis = 0;
  direction.cwiseAbs().maxCoeff(&axis);
  return std::copysign(1.0, direction[axis]) * Vec3::Unit(axis);
}

// Turns the fit until up (y), and then front (z), lie along axes, unless that doubles its misfit.
Eigen::Affine3d UprightFit(const MovedPoints& samples) {
  constexpr double kLeastCosine = 0.94;  // 20°
  Eigen::Affine3d fit = FitSimilarity(samples, Eigen::Matrix3d::Zero(), 0);
  const double bound = 2 * Misfit(samples, fit);
  Eigen::Vector4d centre = Eigen::Vector4d::Zero();
  for (const MovedPoint& sample : samples) centre += sample.weight * sample.image.homogeneous();
  const Eigen::Translation3d from_centre(centre.hnormalized());
  for (const int axis : {1, 2}) {
    const Vec3 direction = fit.linear().col(axis).normalized();
    const Eigen::Affine3d turned =
        from_centre * ShortestTurn(direction, NearestAxis(direction)) * from_centre.inverse() * fit;
    if (!(direction.dot(NearestAxis(direction)) > kLeastCosine && Misfit(samples, turned) <= bound))
      break;
    fit = turned;
  }
  return fit;
}

// Of a joint's heights above the lowest skin, where y is up. Near the ground they say nothing of
// the legs. Nor does a ratio far from the `scale` of the whole, unless the target is known to
// stand.
double HeightRatio(const MovedPoints& samples, const Both<Vec3>& joint, const Eigen::Matrix3d& turn,
                   double scale, double size, bool stands) {
  Both<double> heights = {0, 0};
  for (const auto& [rest, image, weight] : samples) {
    if (weight == 0) continue;
    heights[kSource] = std::max(heights[kSource], (joint[kSource] - rest).y());
    heights[kTarget] = std::max(heights[kTarget], (joint[kTarget] - image).dot(turn.col(1)));
  }
  const double ratio = heights[kTarget] / heights[kSource];
  const double leeway = stands ? 20 : 2;
  const bool tells =
      heights[kSource] > 0.1 * size && ratio > scale / leeway && ratio < leeway * scale;
  return tells ? ratio : scale;
}

// Favours the ring of skin that is nearest to the joint.
MovedPoints AroundPoint(MovedPoints samples, const Vec3& point, double least_radius) {
  double nearest = std::numeric_limits<double>::infinity();
  for (const MovedPoint& sample : samples)
    nearest = std::min(nearest, (sample.rest - point).norm());
  const double radius = std::max(2 * nearest, least_radius);
  for (MovedPoint& sample : samples) {
    sample.weight /= std::pow(1 + (sample.rest - point).squaredNorm() / (radius * radius), 4);
  }
  return samples;
}

// `overall` moves what has no skin above it, and `reach` is the least length that matters.
StatusOr<std::vector<JointMove>> FollowSkin(const MovedPoints& everywhere,
                                            std::span<const Joint> joints,
                                            std::span<const SkinWeights> skin,
                                            const Eigen::Affine3d& overall, double reach,
                                            const StopCheck& stop) {
  const std::vector<MovedPoints> carried = CarriedSamples(everywhere, joints.size(), skin);
  std::vector<JointMove> moves(joints.size());
  std::vector<Eigen::Affine3d> motions(joints.size());
  for (const uint32_t j : ParentsFirst(joints)) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const auto& [parent, place] = joints[j];
    const Eigen::Affine3d& inherited = parent == kNone ? overall : motions[parent];
    motions[j] =
        carried[j].empty() ? inherited : FitSimilarity(carried[j], inherited.linear(), reach);

    // A joint lies where its own skin meets its parent's.
    MovedPoints near = carried[j];
    if (parent != kNone) near.insert(near.end(), carried[parent].begin(), carried[parent].end());
    const Eigen::Affine3d local =
        near.empty()
            ? inherited
            : FitSimilarity(AroundPoint(std::move(near), place, reach), inherited.linear(), reach);
    moves[j] = {local * place, NearestRotation(motions[j].linear())};
  }
  return moves;
}

// From a stand-in, the skin has only a little way to go. It knows better where a knee is than the
// map does, which may slide along a limb; the map knows better where a finger is.
StatusOr<std::vector<JointMove>> FollowStandIn(const Correspondence& link, const StandIn& stand_in,
                                               MovedPoints everywhere,
                                               std::span<const Joint> joints,
                                               std::span<const SkinWeights> skin) {
  constexpr double kOwnSay = 0.9;
  for (size_t i = 0; i < everywhere.size(); ++i)
    everywhere[i].rest = Vec3(&stand_in.mesh.positions[3 * i]);
  std::vector<Joint> laid(joints.begin(), joints.end());
  for (size_t j = 0; j < laid.size(); ++j) laid[j].place = stand_in.joints[j];
  SM_ASSIGN_OR_RETURN(std::vector<JointMove> moves,
                      FollowSkin(everywhere, laid, skin, Eigen::Affine3d::Identity(),
                                 kReach * link.repaired(kTarget).surface.scale, link.stop()));
  for (size_t j = 0; j < laid.size(); ++j) {
    if (stand_in.main_joints[j] == j) moves[j].place += kOwnSay * (laid[j].place - moves[j].place);
  }
  return moves;
}

// By joint. A stray weight, as automatic skinning leaves on a root between the feet, does not
// count.
std::vector<bool> CarriersOfSkin(const MovedPoints& everywhere, std::span<const SkinWeights> skin,
                                 size_t joint_count) {
  constexpr double kLeastShare = 0.002;
  std::vector<double> loads(joint_count, 0);
  double total = 0;
  for (size_t i = 0; i < skin.size(); ++i) {
    total += everywhere[i].weight;
    for (const auto& [joint, weight] : skin[i]) loads[joint] += weight * everywhere[i].weight;
  }
  std::vector<bool> carries(joint_count);
  for (size_t j = 0; j < joint_count; ++j) carries[j] = loads[j] > kLeastShare * total;
  return carries;
}

// A stand-in would carry a root along with the hips' own stretch, far from the ground beneath them.
// Joints above the hips that lie in the pelvis keep to its skin.
void PlaceRoots(std::span<const Joint> joints, uint32_t hips, double leg_scale, double size,
                RefittedSkeleton& refitted) {
  constexpr double kPelvis = 0.2;  // of `size`
  bool is_apart = false;
  for (uint32_t child = hips; joints[child].parent != kNone; child = joints[child].parent) {
    const uint32_t root = joints[child].parent;
    const Vec3 offset = joints[root].place - joints[child].place;
    is_apart = is_apart || offset.norm() > kPelvis * size;
    if (is_apart)
      refitted.moves[root].place =
          refitted.moves[child].place + leg_scale * (refitted.turn * offset);
  }
}

}  // namespace

Eigen::Affine3d OverallSimilarity(const Correspondence& link) {
  return UprightFit(WholeSurface(link));
}

bool IsOntoACopy(const Correspondence& link) {
  constexpr double kSame = 0.004;  // of a body's size, as a root mean square
  const MovedPoints samples = WholeSurface(link);
  double weight = 0;
  for (const MovedPoint& sample : samples) weight += sample.weight;
  return Misfit(samples, FitSimilarity(samples, Eigen::Matrix3d::Zero(), 0)) <
         weight * std::pow(kSame * link.repaired(kTarget).surface.scale, 2);
}

StatusOr<RefittedSkeleton> RefitSkeleton(const Correspondence& link, std::span<const Joint> joints,
                                         std::span<const SkinWeights> skin,
                                         const std::optional<StandIn>& stand_in) {
  const double size = link.repaired(kSource).surface.scale;
  const double scale = link.repaired(kTarget).surface.scale / size;
  const MovedPoints everywhere = WholeSurface(link);
  RefittedSkeleton refitted;
  if (stand_in.has_value()) {
    refitted.turn = stand_in->turn;
    SM_ASSIGN_OR_RETURN(refitted.moves, FollowStandIn(link, *stand_in, everywhere, joints, skin));
  } else {
    const Eigen::Affine3d overall = UprightFit(everywhere);
    refitted.turn = NearestRotation(overall.linear());
    SM_ASSIGN_OR_RETURN(refitted.moves,
                        FollowSkin(everywhere, joints, skin, overall, kReach * size, link.stop()));
  }

  const std::vector<bool> carries = CarriersOfSkin(everywhere, skin, joints.size());
  const std::vector<uint32_t> order = ParentsFirst(joints);
  const auto hips = std::ranges::find_if(order, [&](uint32_t j) { return carries[j]; });
  const double leg_scale =
      hips == order.end()
          ? scale
          : HeightRatio(everywhere, {joints[*hips].place, refitted.moves[*hips].place},
                        refitted.turn, scale, size, stand_in.has_value());
  if (stand_in.has_value() && hips != order.end())
    PlaceRoots(joints, *hips, leg_scale, size, refitted);
  std::vector<bool> under_skin(joints.size(), false);  // whether a joint above it carries any
  for (const uint32_t j : order) {
    const uint32_t parent = joints[j].parent;
    under_skin[j] = parent != kNone && (under_skin[parent] || carries[parent]);
    refitted.moves[j].scale = under_skin[j] ? scale : leg_scale;
  }
  return refitted;
}

Eigen::Affine3d RefitBend(const Eigen::Affine3d& bend, const Vec3& old_place,
                          const JointMove& joint, const JointMove& above) {
  const Eigen::Matrix3d rotation = NearestRotation(bend.linear());
  Eigen::AngleAxisd turn(Eigen::Matrix3d(joint.turn * rotation * above.turn.transpose()));
  turn.angle() = std::min(turn.angle(), Eigen::AngleAxisd(rotation).angle());
  const Eigen::Matrix3d stretch =
      above.turn * rotation.transpose() * bend.linear() * above.turn.transpose();
  const Vec3 shift = joint.scale * above.turn * (bend * old_place - old_place);
  return Eigen::Translation3d(joint.place + shift) * Eigen::Affine3d(turn * stretch) *
         Eigen::Translation3d(-joint.place);
}

}  // namespace smoothmap
