#include "transfer/retarget/stances.h"

#include <algorithm>

#include "core/numeric/dense/small_dense.h"

namespace smoothmap {
namespace {

Vec3 BoneBetween(const Pose& pose, uint32_t from, uint32_t to) {
  return pose.worlds[to].translation() - pose.worlds[from].translation();
}

// By node of the target: the next paired bone along an arm, or along one of two legs. The slope of
// a spine or a foot is build, and no pose.
std::vector<uint32_t> AimsAlongLimbs(const Figure& figure, std::span<const uint32_t> followers,
                                     size_t node_count) {
  std::vector<uint32_t> aims(node_count, kNone);
  for (const Limb& limb : figure.limbs) {
    if (limb.kind != Limb::kArm && (limb.kind != Limb::kLeg || figure.CountOf(Limb::kLeg) > 2))
      continue;
    uint32_t next = kNone;
    for (uint32_t joint = limb.chain[std::min(limb.planted, limb.chain.size() - 1)];
         joint != figure.tree.parent(limb.chain[0]); joint = figure.tree.parent(joint)) {
      if (followers[joint] != kNone) aims[followers[joint]] = std::exchange(next, followers[joint]);
    }
  }
  return aims;
}

std::vector<uint32_t> LeadsOf(const Figure& figure, std::span<const uint32_t> partners,
                              std::span<const uint32_t> followers, const Asset& target) {
  std::vector<bool> under_skin = OwnersOfSkin(target, NodeWeights(target));
  std::vector<uint32_t> leads(partners.size(), kNone);
  for (const uint32_t t : target.pose.order) {
    if (const uint32_t parent = target.pose.parents[t]; parent != kNone && under_skin[parent]) {
      under_skin[t] = true;
      continue;
    }
    if (partners[t] == kNone || !under_skin[t] || figure.LimbOf(partners[t]) == kNone) continue;
    uint32_t above = figure.tree.parent(partners[t]);
    while (above != kNone && followers[above] == kNone) above = figure.tree.parent(above);
    if (above != kNone) leads[t] = followers[above];
  }
  return leads;
}

// A bone from one paired node to the next, in both skeletons.
struct SharedBone {
  uint32_t from;  // nodes of the target
  uint32_t to;
  Both<Vec3> ways;
};

// The target's length of these bones over the source's, which no pose changes.
double LengthRatio(std::span<const SharedBone> bones, double otherwise) {
  Both<double> sums = {0, 0};
  for (const SharedBone& bone : bones) {
    for (const size_t side : {kSource, kTarget}) sums[side] += bone.ways[side].norm();
  }
  return std::isnormal(sums[kTarget] / sums[kSource]) ? sums[kTarget] / sums[kSource] : otherwise;
}

// Those that lead down to the lowest.
std::vector<SharedBone> LegAmong(std::vector<SharedBone> bones, const Pose& pose) {
  if (bones.empty()) return bones;
  std::vector<bool> on_the_way(pose.order.size(), false);
  const auto height = [&](const SharedBone& bone) { return pose.worlds[bone.to](1, 3); };
  on_the_way[std::ranges::min(bones, {}, height).to] = true;
  pose.MarkAncestors(on_the_way);
  std::erase_if(bones, [&](const SharedBone& bone) { return !on_the_way[bone.to]; });
  return bones;
}

std::vector<SharedBone> FeetAmong(std::vector<SharedBone> bones, const Pose& pose) {
  constexpr double kAnkles = 0.08;  // of the skeleton's height
  Eigen::AlignedBox3d box;
  for (const SharedBone& bone : bones) box.extend(pose.worlds[bone.to].translation());
  std::erase_if(bones, [&](const SharedBone& bone) {
    return pose.worlds[bone.from](1, 3) > box.min().y() + kAnkles * box.sizes().y();
  });
  return bones;
}

bool FaceApart(std::span<const SharedBone> bones) {
  double balance = 0;
  for (const auto& [from, to, ways] : bones) {
    const Vec3 level(1, 0, 1);
    const Vec3 a = ways[kSource].cwiseProduct(level);
    const Vec3 b = ways[kTarget].cwiseProduct(level);
    balance += a.dot(b) + a.norm() * b.norm() / 2;
  }
  return balance < 0;
}

// Whether `turns` lay nearly all of the source's bones along the target's.
bool LieAlike(std::span<const SharedBone> bones, std::span<const Eigen::Quaterniond> turns) {
  constexpr double kLeastCosine = 0.87;  // 30°
  constexpr double kMostAstray = 0.1;
  double balance = 0;
  for (const auto& [from, to, ways] : bones) {
    const double cosine =
        (turns[from] * ways[kSource]).normalized().dot(ways[kTarget].normalized());
    balance += ways[kTarget].norm() * (kMostAstray - (cosine < kLeastCosine ? 1 : 0));
  }
  return balance >= 0;
}

}  // namespace

Eigen::Quaterniond AxesOf(const Eigen::Affine3d& world) {
  const Eigen::Matrix3d linear = world.linear();
  return Eigen::Quaterniond(
      NearestRotation(linear.determinant() < 0 ? Eigen::Matrix3d(-linear) : linear));
}

std::vector<uint32_t> PairedAbove(const Pose& pose, std::span<const uint32_t> partners) {
  std::vector<uint32_t> above(partners.size(), kNone);
  for (const uint32_t node : pose.order) {
    if (const uint32_t parent = pose.parents[node]; parent != kNone)
      above[node] = partners[parent] != kNone ? parent : above[parent];
  }
  return above;
}

std::vector<bool> OwnersOfSkin(const Asset& asset, std::span<const SkinWeights> weights) {
  const std::vector<uint32_t> carriers = NodeCarriers(asset);
  std::vector<bool> owners(carriers.size(), false);
  for (const SkinWeights& own : weights) owners[own[0].joint] = carriers[own[0].joint] != kNone;
  return owners;
}

PairedRigs PairedRigs::Fitted(std::vector<uint32_t> partners, const RigFit& fit,
                              const Asset& target, const std::optional<Eigen::Matrix3d>& copy) {
  const size_t count = partners.size();
  const Eigen::Quaterniond turn(copy.has_value() ? NearestRotation(*copy) : fit.turn());
  const double scale = copy.has_value() ? copy->col(0).norm() : fit.scale();
  PairedRigs rigs{
      std::move(partners), {count, turn}, std::vector(count, kNone), turn, scale, scale};
  if (copy.has_value()) return rigs;
  std::vector<uint32_t> followers(fit.joints().size(), kNone);
  for (size_t rank = count; rank-- > 0;) {
    const uint32_t t = target.pose.order[rank];
    if (rigs.partners[t] == kNone) continue;
    followers[rigs.partners[t]] = t;
    rigs.turns[t] = fit.move(rigs.partners[t]).turn;
  }
  rigs.stride = fit.move(ParentsFirst(fit.joints())[0]).scale;
  const std::optional<Figure>& figure = fit.guide().figure;
  if (!figure.has_value()) return rigs;
  rigs.leads = LeadsOf(*figure, rigs.partners, followers, target);

  // The fit has aimed the limbs by its own joints, and the target's lie a little otherwise. A hand
  // shares in what that does to its arm, but a foot stays flat.
  const std::vector<uint32_t> aims = AimsAlongLimbs(*figure, followers, count);
  const std::vector<uint32_t> above = PairedAbove(target.pose, rigs.partners);
  std::vector<Eigen::Quaterniond> mends(count, Eigen::Quaterniond::Identity());
  for (const uint32_t t : target.pose.order) {
    const uint32_t s = rigs.partners[t];
    if (s == kNone) continue;
    const uint32_t limb = figure->LimbOf(s);
    if (aims[t] != kNone) {
      const Vec3 given = fit.joints()[rigs.partners[aims[t]]].place - fit.joints()[s].place;
      mends[t] = ShortestTurn(rigs.turns[t] * given, BoneBetween(target.pose, t, aims[t]));
    } else if (above[t] != kNone && limb != kNone && figure->limbs[limb].kind == Limb::kArm) {
      mends[t] = mends[above[t]];
    }
    rigs.turns[t] = mends[t] * rigs.turns[t];
  }
  return rigs;
}

// Skeletons with the same names nearly always give a bone the same axes. Those then say how the two
// differ, even if the source's rest is only the first frame of a clip. Else the bones' ways must.
PairedRigs PairedRigs::Bare(std::vector<uint32_t> partners, const Asset& source,
                            const Asset& target) {
  const size_t count = partners.size();
  const std::vector<uint32_t> above = PairedAbove(target.pose, partners);
  const uint32_t hips = target.pose.CommonAncestor(OwnersOfSkin(target, NodeWeights(target)));
  std::vector<bool> in_body(count, hips == kNone);
  std::vector<SharedBone> bones;
  std::vector<int> bone_counts(count, 0);
  for (const uint32_t t : target.pose.order) {
    const uint32_t parent = target.pose.parents[t];
    in_body[t] = in_body[t] || t == hips || (parent != kNone && in_body[parent]);
    if (partners[t] == kNone || above[t] == kNone || !in_body[above[t]]) continue;
    bones.push_back({above[t],
                     t,
                     {BoneBetween(source.pose, partners[above[t]], partners[t]),
                      BoneBetween(target.pose, above[t], t)}});
    ++bone_counts[above[t]];
  }
  const Eigen::Quaterniond turn(QuarterTurns(FaceApart(bones) ? 2 : 0));
  const double scale = LengthRatio(bones, 1);
  PairedRigs rigs{std::move(partners),
                  {count, turn},
                  std::vector(count, kNone),
                  turn,
                  scale,
                  LengthRatio(LegAmong(bones, target.pose), scale),
                  LengthRatio(FeetAmong(bones, target.pose), scale)};
  for (uint32_t t = 0; t < count; ++t) {
    if (rigs.partners[t] != kNone && in_body[t])
      rigs.turns[t] =
          AxesOf(target.pose.worlds[t]) * AxesOf(source.pose.worlds[rigs.partners[t]]).conjugate();
  }
  if (LieAlike(bones, rigs.turns)) return rigs;
  rigs.turns.assign(count, turn);
  for (const auto& [from, to, ways] : bones) {
    if (bone_counts[from] == 1)
      rigs.turns[from] =
          Eigen::Quaterniond(ShortestTurn(rigs.turns[from] * ways[kSource], ways[kTarget])) *
          rigs.turns[from];
    rigs.turns[to] = rigs.turns[from];
  }
  return rigs;
}

}  // namespace smoothmap
