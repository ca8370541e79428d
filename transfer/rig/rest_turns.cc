#include "transfer/rig/rest_turns.h"

#include <algorithm>
#include <numbers>

namespace smoothmap {
namespace {

// By joint: the one that its bone points at, or kNone.
std::vector<uint32_t> AimsOfLimbs(const Figure& figure) {
  std::vector<uint32_t> aims(figure.tree.size(), kNone);
  for (const Limb& limb : figure.limbs) {
    if (limb.kind != Limb::kArm && (limb.kind != Limb::kLeg || figure.CountOf(Limb::kLeg) > 2))
      continue;
    for (size_t k = 0; k + 1 < limb.chain.size(); ++k) aims[limb.chain[k]] = limb.chain[k + 1];
  }
  return aims;
}

// The same for any skeleton: on through the child that carries most, until the way is long enough
// to have a direction.
std::vector<uint32_t> AimsOfAll(const JointTree& tree) {
  constexpr double kShortest = 0.04;
  constexpr int kMostSteps = 8;
  std::vector<uint32_t> heirs(tree.size(), kNone);
  for (uint32_t j = 0; j < tree.size(); ++j) {
    const uint32_t parent = tree.parent(j);
    if (parent != kNone &&
        tree.mass(j) > std::max(0.6 * (tree.mass(parent) - tree.own_mass(parent)),
                                0.2 * tree.own_mass(parent)))
      heirs[parent] = j;
  }
  std::vector<uint32_t> aims(tree.size(), kNone);
  for (uint32_t j = 0; j < tree.size(); ++j) {
    uint32_t aim = tree.own_mass(j) > 0 ? heirs[j] : kNone;
    for (int step = 0; aim != kNone && (tree.place(aim) - tree.place(j)).norm() < kShortest; ++step)
      aim = step < kMostSteps ? heirs[aim] : kNone;
    aims[j] = aim;
  }
  return aims;
}

// None of a small turn, and all of a great one.
Eigen::Matrix3d PastASlide(const Eigen::Matrix3d& turn) {
  constexpr double kSlide = std::numbers::pi / 7;
  Eigen::AngleAxisd kept(turn);
  kept.angle() = std::clamp(3 * (kept.angle() - kSlide), 0.0, kept.angle());
  return kept.matrix();
}

}  // namespace

void TurnByDirections(const Figure& figure, std::span<const Joint> joints, bool stands,
                      const std::vector<bool>& mirrored, RefittedSkeleton& skeleton) {
  const JointTree& tree = figure.tree;
  const std::vector<uint32_t> aims = stands ? AimsOfLimbs(figure) : AimsOfAll(tree);
  std::vector<bool> planted(tree.size(), false);
  for (const Limb& limb : figure.limbs) {
    if (stands && limb.kind == Limb::kLeg && limb.planted < limb.chain.size() && limb.planted > 0) {
      for (const uint32_t joint : tree.Branch(limb.chain[limb.planted])) planted[joint] = true;
    }
  }
  std::vector<JointMove>& moves = skeleton.moves;
  for (const uint32_t j : tree.order()) {
    Eigen::Matrix3d turn =
        tree.parent(j) == kNone || planted[j] ? skeleton.turn : moves[tree.parent(j)].turn;
    const auto aimed = [&](const Eigen::Matrix3d& from) -> Eigen::Matrix3d {
      if (aims[j] == kNone || planted[j]) return from;
      return ShortestTurn(from * (joints[aims[j]].place - joints[j].place),
                          moves[aims[j]].place - moves[j].place) *
             from;
    };
    turn = aimed(turn);
    const bool is_square = mirrored[j] && figure.twins[j] == j;
    if (!stands && !is_square && tree.own_mass(j) > 0)
      turn = PastASlide(aimed(moves[j].turn) * turn.transpose()) * turn;
    moves[j].turn = turn;
  }
}

}  // namespace smoothmap
