#include "transfer/retarget/by_skin.h"

#include <algorithm>

#include "transfer/retarget/by_names.h"

namespace smoothmap {
namespace {

std::vector<double> VertexAreas(const Correspondence& link) {
  const Mesh& mesh = link.mesh(kTarget);
  const double whole = std::pow(link.repaired(kTarget).surface.scale, 2);
  std::vector<double> areas(
      mesh.vertex_count(),
      mesh.triangles.empty() ? whole / static_cast<double>(mesh.vertex_count()) : 0);
  for (size_t f = 0; f < mesh.triangle_count(); ++f) {
    const Face face = link.Corners(kTarget, f);
    const std::array corners = {link.Position(kTarget, face[0]), link.Position(kTarget, face[1]),
                                link.Position(kTarget, face[2])};
    for (const uint32_t vertex : face) areas[vertex] += FaceArea(corners, {0, 1, 2}) / 3;
  }
  return areas;
}

// The nodes of one skeleton that skin can tell apart: those that have some, and those where two
// branches with some meet. They are numbered depth first.
struct SkinnedBones {
  std::span<const SkinWeights> weights;
  std::vector<uint32_t> nodes;
  std::vector<uint32_t> parents;
  std::vector<uint32_t> ends;   // a bone's branch runs from itself up to this
  std::vector<double> areas;    // of its branch
  std::vector<uint32_t> tops;   // the highest at or above it that has skin of its own, or kNone
  std::vector<uint32_t> slots;  // by node: the bone at or above it, or kNone

  SkinnedBones(const Asset& asset, std::span<const SkinWeights> skin,
               std::span<const double> vertex_areas);

  size_t size() const { return nodes.size(); }
  bool Has(uint32_t node) const { return slots[node] != kNone && nodes[slots[node]] == node; }
  bool IsAbove(uint32_t bone, uint32_t other) const { return bone < other && other < ends[bone]; }
  // As a shin may be above a foot that hangs from a handle.
  bool MayBeAbove(uint32_t bone, uint32_t other) const {
    return IsAbove(bone, other) || (!IsAbove(other, bone) && tops[bone] != tops[other]);
  }
  bool MovesAll(uint32_t bone) const { return areas[bone] > 0.99 * areas[0]; }
};

SkinnedBones::SkinnedBones(const Asset& asset, std::span<const SkinWeights> skin,
                           std::span<const double> vertex_areas)
    : weights(skin), slots(asset.pose.order.size(), kNone) {
  constexpr size_t kMostBones = 1000;
  const Pose& pose = asset.pose;
  const std::vector<uint32_t> carriers = NodeCarriers(asset);
  std::vector<double> branch_areas(slots.size(), 0);
  for (size_t i = 0; i < skin.size(); ++i) {
    for (const auto& [node, weight] : skin[i]) {
      if (carriers[node] != kNone) branch_areas[node] += weight * vertex_areas[i];
    }
  }
  const std::vector<double> own_areas = branch_areas;
  std::vector<int> ways(slots.size());  // skin of its own counts as two
  for (size_t node = 0; node < ways.size(); ++node) ways[node] = branch_areas[node] > 0 ? 2 : 0;
  std::vector<double> ranking;
  for (size_t rank = slots.size(); rank-- > 0;) {
    const uint32_t node = pose.order[rank];
    if (ways[node] > 1) ranking.push_back(branch_areas[node]);
    if (pose.parents[node] == kNone || !(branch_areas[node] > 0)) continue;
    branch_areas[pose.parents[node]] += branch_areas[node];
    ++ways[pose.parents[node]];
  }
  std::ranges::sort(ranking, std::greater());
  const double least = ranking.size() > kMostBones ? ranking[kMostBones] : 0;
  for (const uint32_t node : pose.order) {
    slots[node] = pose.parents[node] == kNone ? kNone : slots[pose.parents[node]];
    if (ways[node] < 2 || !(branch_areas[node] > least)) continue;
    parents.push_back(std::exchange(slots[node], nodes.size()));
    const uint32_t top = parents.back() == kNone ? kNone : tops[parents.back()];
    tops.push_back(top == kNone && own_areas[node] > 0 ? slots[node] : top);
    nodes.push_back(node);
    ends.push_back(nodes.size());
    areas.push_back(branch_areas[node]);
  }
  for (size_t bone = size(); bone-- > 0;) {
    if (parents[bone] != kNone) ends[parents[bone]] = std::max(ends[parents[bone]], ends[bone]);
  }
}

// ∫ a × b over the target, for each bone's own weights, and for those of its whole branch.
struct Overlaps {
  Eigen::MatrixXd own;
  Eigen::MatrixXd branch;

  Overlaps(const SkinnedBones& a, const SkinnedBones& b, std::span<const double> areas)
      : own(Eigen::MatrixXd::Zero(std::ssize(a.nodes), std::ssize(b.nodes))) {
    for (size_t i = 0; i < areas.size(); ++i) {
      for (const auto& [first, first_weight] : a.weights[i]) {
        for (const auto& [second, second_weight] : b.weights[i]) {
          if (a.slots[first] != kNone && b.slots[second] != kNone)
            own(a.slots[first], b.slots[second]) += areas[i] * first_weight * second_weight;
        }
      }
    }
    branch = own;
    for (uint32_t bone = a.size(); bone-- > 0;) {
      if (a.parents[bone] != kNone) branch.row(a.parents[bone]) += branch.row(bone);
    }
    for (uint32_t bone = b.size(); bone-- > 0;) {
      if (b.parents[bone] != kNone) branch.col(b.parents[bone]) += branch.col(bone);
    }
  }
};

struct Courtship {
  double score;
  double inside;  // the share of the target bone's own skin that is the source bone's
  uint32_t source;
  uint32_t target;
};

constexpr double kMostly = 0.5;

// A branch tells a limb from the others, a bone's own skin an arm from its collar bone, and the
// joint's place a thigh from its twist bone, which has more of the skin.
// Both likenesses are 2 ∫ab / (∫a² + ∫b²).
std::vector<Courtship> Courtships(const Both<SkinnedBones>& bones, std::span<const double> areas,
                                  const RigFit& fit, const Pose& pose) {
  constexpr double kLeastLikeness = 0.3;
  constexpr double kOwnSay = 0.6;
  constexpr double kOwnEnough = 0.35;
  constexpr double kHipsBonus = 0.25;
  const auto& [from, to] = bones;
  const auto diagonals = [&](const SkinnedBones& own) {
    const Overlaps self(own, own, areas);
    return std::pair<Eigen::VectorXd, Eigen::VectorXd>(self.own.diagonal(), self.branch.diagonal());
  };
  const auto [from_own, from_branch] = diagonals(from);
  const auto [to_own, to_branch] = diagonals(to);
  const Overlaps shared(from, to, areas);
  std::vector<Courtship> all;
  for (uint32_t t = 0; t < to.size(); ++t) {
    const double whole = shared.own.col(t).sum();
    for (uint32_t s = 0; s < from.size(); ++s) {
      const double branch = 2 * shared.branch(s, t) / (from_branch[s] + to_branch[t]);
      const double inside = shared.own(s, t) / whole;
      if (!(branch > kLeastLikeness || inside > kMostly)) continue;
      const double own_sum = from_own[s] + to_own[t];
      const bool are_hips = from.MovesAll(s) && to.MovesAll(t);
      const double own = own_sum > 0 && !are_hips ? 2 * shared.own(s, t) / own_sum : 1;
      const double gap =
          (fit.move(from.nodes[s]).place - pose.worlds[to.nodes[t]].translation()).norm();
      const double score = branch + kOwnSay * std::min(own, kOwnEnough) +
                           (are_hips ? kHipsBonus : 0) - gap / std::sqrt(to.areas[t]);
      all.push_back({branch > kLeastLikeness ? score : -1, inside, s, t});
    }
  }
  std::ranges::stable_sort(all, std::greater(), &Courtship::score);
  return all;
}

// Names that the skin bears out nearly everywhere know better than the map which finger is which.
bool BearsOut(const Both<SkinnedBones>& bones, std::span<const Courtship> all,
              std::span<const uint32_t> namesakes) {
  constexpr double kNearlyAll = 0.85;
  const auto& [from, to] = bones;
  double borne_out = 0;
  for (const Courtship& pair : all) {
    if (pair.score > 0 && namesakes[to.nodes[pair.target]] == from.nodes[pair.source])
      borne_out += to.areas[pair.target];
  }
  return borne_out > kNearlyAll * std::reduce(to.areas.begin(), to.areas.end());
}

// The best first, as long as both skeletons agree on which bone is above which. Then a bone that
// ends a chain may share a partner with those beside it, as five toes do with one.
std::vector<Courtship> Choose(const Both<SkinnedBones>& bones, std::span<const Courtship> all) {
  constexpr double kDigit = 0.02;  // of the skin
  const SkinnedBones& from = bones[kSource];
  const SkinnedBones& to = bones[kTarget];
  const auto agree = [&](const Courtship& a, const Courtship& b) {
    return (!from.IsAbove(a.source, b.source) || to.MayBeAbove(a.target, b.target)) &&
           (!to.IsAbove(a.target, b.target) || from.MayBeAbove(a.source, b.source));
  };
  std::vector<Courtship> chosen;
  for (const Courtship& next : all) {
    const auto bars = [&](const Courtship& other) {
      return other.source == next.source || other.target == next.target || !agree(next, other) ||
             !agree(other, next);
    };
    if (next.score > 0 && std::ranges::none_of(chosen, bars)) chosen.push_back(next);
  }
  std::vector<Courtship> sharers;
  std::ranges::copy_if(all, std::back_inserter(sharers), [&](const Courtship& pair) {
    return pair.inside > kMostly && from.areas[pair.source] < kDigit * from.areas[0];
  });
  std::ranges::sort(sharers, {}, &Courtship::target);
  for (const Courtship& next : sharers) {
    const auto bars = [&](const Courtship& other) {
      return other.target == next.target || to.IsAbove(next.target, other.target) ||
             !agree(other, next);
    };
    if (std::ranges::none_of(chosen, bars)) chosen.push_back(next);
  }
  return chosen;
}

// Roots, sockets and the ends of chains have no skin to go by. They are paired where their
// neighbours are, and they lie alike from those.
void PairTheSkinless(const Both<SkinnedBones>& bones, const RigFit& fit, double size,
                     const Asset& source, const Asset& target, std::vector<uint32_t>& partners) {
  constexpr size_t kMostSiblings = 200;
  std::vector<bool> taken(source.pose.order.size(), false);
  for (const uint32_t partner : partners) {
    if (partner != kNone) taken[partner] = true;
  }
  const auto misfit = [&](uint32_t t, uint32_t s, uint32_t paired) {
    const uint32_t partner = partners[paired];
    if (t == kNone || s == kNone || partners[t] != kNone || taken[s] || !fit.Moves(s) ||
        bones[kTarget].Has(t) || bones[kSource].Has(s) || target.scene.nodes[t].mesh != kNone)
      return double{INFINITY};
    const Vec3 there =
        target.pose.worlds[t].translation() - target.pose.worlds[paired].translation();
    const Vec3 here = fit.move(s).place - fit.move(partner).place;
    return (there - here).norm() / (0.15 * (here.norm() + there.norm()) + 0.002 * size);
  };
  const auto pair_if_alike = [&](uint32_t t, uint32_t s, uint32_t paired) {
    if (misfit(t, s, paired) < 1) taken[partners[t] = s] = true;
  };
  for (size_t rank = partners.size(); rank-- > 0;) {
    if (const uint32_t t = target.pose.order[rank]; partners[t] != kNone)
      pair_if_alike(target.pose.parents[t], source.pose.parents[partners[t]], t);
  }
  for (const uint32_t t : target.pose.order) {
    const uint32_t above = target.pose.parents[t];
    if (above == kNone || partners[above] == kNone) continue;
    const std::vector<uint32_t>& others = source.scene.nodes[partners[above]].children;
    if (others.empty() || others.size() > kMostSiblings) continue;
    pair_if_alike(t, std::ranges::min(others, {}, [&](uint32_t s) { return misfit(t, s, above); }),
                  above);
  }
}

}  // namespace

StatusOr<std::vector<uint32_t>> PairBySkin(const Correspondence& link, const CarriedRig& rig,
                                           const Asset& source, const Asset& target,
                                           const Allowance& allowance) {
  const std::vector<double> areas = VertexAreas(link);
  const std::vector<SkinWeights> own = NodeWeights(target);
  const Both<SkinnedBones> bones = {SkinnedBones(source, rig.weights, areas),
                                    SkinnedBones(target, own, areas)};
  const size_t most = std::max(bones[kSource].size(), bones[kTarget].size());
  SM_RETURN_IF_ERROR(Ask(allowance, 64 * most * most));
  const std::vector<Courtship> all = Courtships(bones, areas, rig.fit, target.pose);
  if (auto namesakes = PairByNames(source, target);
      namesakes.ok() && BearsOut(bones, all, *namesakes))
    return namesakes;
  std::vector<uint32_t> partners(target.scene.nodes.size(), kNone);
  for (const Courtship& pair : Choose(bones, all))
    partners[bones[kTarget].nodes[pair.target]] = bones[kSource].nodes[pair.source];
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  PairTheSkinless(bones, rig.fit, link.repaired(kTarget).surface.scale, source, target, partners);
  return partners;
}

}  // namespace smoothmap
