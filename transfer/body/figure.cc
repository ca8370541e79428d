#include "transfer/body/figure.h"

#include <algorithm>

#include "transfer/body/front.h"
#include "transfer/body/line.h"

namespace smoothmap {
namespace {

constexpr double kOnTheGround = 0.01;

// Takes a skeleton apart, from its root outward.
class Anatomist {
 public:
  explicit Anatomist(Figure& figure) : figure_(figure), body_(figure.body), tree_(figure.tree) {}

  void Walk(uint32_t joint, uint32_t hub_above) {
    std::vector<uint32_t> run = {joint};
    std::vector<uint32_t> branches;
    while ((branches = BranchesOf(run.back())).size() == 1) run.push_back(branches[0]);
    if (hub_above != kNone && (branches.empty() || SideOf(joint) != 0))
      return AddLimb(figure_.hubs[hub_above].joint, joint);
    for (const uint32_t next : Thinned(run)) figure_.trunk.push_back(next);
    const auto hub = static_cast<uint32_t>(figure_.hubs.size());
    figure_.hubs.push_back({run.back(), hub_above});
    for (const uint32_t branch : branches) Walk(branch, hub);
  }

 private:
  std::vector<Vec3> SkinOf(uint32_t joint) const {
    std::vector<double> shares(body_.skin.size());
    for (size_t s = 0; s < shares.size(); ++s) shares[s] = tree_.Carried(joint, s);
    const double least = std::ranges::max(shares) / 2;
    std::vector<Vec3> skin;
    for (size_t s = 0; s < shares.size(); ++s) {
      if (shares[s] >= least) skin.push_back(body_.skin[s].place);
    }
    return skin;
  }

  // The children that carry much, and far.
  std::vector<uint32_t> BranchesOf(uint32_t joint) const {
    constexpr double kLeastMass = 0.03;
    constexpr double kLeastReach = 0.13;
    std::vector<uint32_t> branches;
    for (const uint32_t child : tree_.children(joint)) {
      if (tree_.mass(child) > kLeastMass) branches.push_back(child);
    }
    if (branches.size() < 2) return branches;
    std::erase_if(branches, [&](uint32_t child) {
      return std::ranges::none_of(SkinOf(child), [&](const Vec3& place) {
        return (place - tree_.place(joint)).norm() > kLeastReach;
      });
    });
    return branches;
  }

  int SideOf(uint32_t joint) const {
    const std::vector<Vec3> skin = SkinOf(joint);
    const auto left = std::ranges::count_if(skin, [](const Vec3& place) { return place.x() > 0; });
    const double share = static_cast<double>(left) / static_cast<double>(skin.size());
    if (figure_.twins[joint] == joint || std::abs(share - 0.5) < 0.35) return 0;
    return share > 0.5 ? 1 : -1;
  }

  // Without the joints that lie close to the next, and no more than a fit can use.
  std::vector<uint32_t> Thinned(std::span<const uint32_t> run) const {
    constexpr size_t kMostBones = 10;
    Line line;
    for (const uint32_t joint : run) line.push_back(tree_.place(joint));
    const double least = std::max(0.005, LengthOf(line) / kMostBones / 2);
    std::vector<uint32_t> kept = {run.back()};
    for (size_t k = run.size() - 1; k-- > 0;) {
      if ((line[k] - tree_.place(kept.back())).norm() >= least) kept.push_back(run[k]);
    }
    std::ranges::reverse(kept);
    return kept;
  }

  // On through each child that has most of what lies beyond, and reaches about as far: to a wrist
  // but not a finger, a skull but not a jaw.
  std::vector<uint32_t> ChainFrom(uint32_t root) const {
    std::vector<double> reaches(tree_.size(), 0);
    for (size_t s = 0; s < body_.skin.size(); ++s) {
      for (const auto& [joint, weight] : tree_.weights()[s]) {
        if (weight > 0.3)
          reaches[joint] =
              std::max(reaches[joint], (body_.skin[s].place - tree_.place(root)).norm());
      }
    }
    const std::span<const uint32_t> branch = tree_.Branch(root);
    for (size_t k = branch.size(); k-- > 1;) {
      double& above = reaches[tree_.parent(branch[k])];
      above = std::max(above, reaches[branch[k]]);
    }
    std::vector<uint32_t> chain = {root};
    while (!tree_.children(chain.back()).empty()) {
      const double own = tree_.own_mass(chain.back());
      const uint32_t next = std::ranges::max(tree_.children(chain.back()), {},
                                             [&](uint32_t child) { return tree_.mass(child); });
      if (tree_.mass(next) < std::max({0.004, 0.2 * own, 0.5 * (tree_.mass(chain.back()) - own)}) ||
          reaches[next] < 0.9 * reaches[root])
        break;
      chain.push_back(next);
    }
    return chain;
  }

  // A collar bone leads away from the middle, and its skin is a patch, whose normals do not cancel.
  bool IsGirdle(uint32_t joint, uint32_t next) const {
    if (std::abs(tree_.place(joint).x()) >= 0.7 * std::abs(tree_.place(next).x())) return false;
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (size_t s = 0; s < body_.skin.size(); ++s)
      sum +=
          (tree_.Carried(joint, s) - tree_.Carried(next, s)) * body_.skin[s].normal.homogeneous();
    return sum.head<3>().norm() >= 0.25 * sum.w();
  }

  // The middle of the farthest tenth of a joint's skin, as seen from `start`.
  Vec3 FarEnd(uint32_t joint, const Vec3& start) const {
    const std::vector<Vec3> skin = SkinOf(joint);
    const Vec3 way = (tree_.centre(joint) - start).normalized();
    const auto along = [&](const Vec3& place) { return way.dot(place - tree_.place(joint)); };
    const double farthest = along(std::ranges::max(skin, {}, along));
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (const Vec3& place : skin) {
      if (along(place) >= farthest - 0.1 * std::abs(farthest)) sum += place.homogeneous();
    }
    return sum.hnormalized();
  }

  double LowestOwnSkin(uint32_t joint) const {
    double lowest = 1;
    for (size_t s = 0; s < body_.skin.size(); ++s) {
      if (tree_.weights()[s][0].joint == joint)
        lowest = std::min(lowest, body_.HeightOf(body_.skin[s].place));
    }
    return lowest;
  }

  void AddLimb(uint32_t hub, uint32_t root) {
    constexpr size_t kMostGirdles = 3;
    const int side = SideOf(root);
    std::vector<uint32_t> chain = ChainFrom(root);
    for (size_t k = 0;
         k < kMostGirdles && side != 0 && chain.size() > 2 && IsGirdle(chain[0], chain[1]); ++k)
      chain.erase(chain.begin());
    chain = Thinned(chain);

    Line line;
    for (const uint32_t joint : chain) line.push_back(tree_.place(joint));
    line.push_back(FarEnd(chain.back(), tree_.place(tree_.parent(chain.back()))));
    const std::vector<Vec3> skin = SkinOf(chain[0]);
    const bool stands = std::ranges::any_of(
        skin, [&](const Vec3& place) { return body_.HeightOf(place) < kOnTheGround; });
    Limb limb{stands ? Limb::kLeg : Limb::kArm, side, hub, chain, line, {},
              FarEnd(chain[0], line[0])};
    if (side == 0) {
      const Vec3 way = (line.back() - line[0]).normalized();
      limb.kind = way.z() < -0.5 || (way.y() < -0.5 && way.z() < 0) ? Limb::kTail : Limb::kHead;
      limb.middle = tree_.centre(chain[0]).cwiseProduct(Vec3(0, 1, 1));
    } else {
      limb.middle = PointAlong(line, AlongTo(line, (line[0] + limb.end) / 2));
    }
    while (limb.planted < chain.size() && LowestOwnSkin(chain[limb.planted]) >= kOnTheGround)
      ++limb.planted;
    figure_.limbs.push_back(std::move(limb));
  }

  Figure& figure_;
  const Body& body_;
  const JointTree& tree_;
};

// Wings, pigtails and the like are too often missing to be sought: one pair of arms is kept, the
// most skin first, and one head and one tail.
void KeepMainLimbs(Figure& figure) {
  std::vector<Limb> all = std::exchange(figure.limbs, {});
  std::ranges::stable_sort(all, std::greater(),
                           [&](const Limb& limb) { return figure.tree.mass(limb.chain[0]); });
  for (Limb& limb : all) {
    const auto alike = [&](const Limb& kept) {
      return kept.kind == limb.kind && kept.side == limb.side;
    };
    if (limb.kind == Limb::kLeg || std::ranges::none_of(figure.limbs, alike))
      figure.limbs.push_back(std::move(limb));
  }
  std::ranges::stable_sort(figure.limbs, {}, &Limb::kind);
}

Figure TakenApart(Body body, std::span<const Joint> joints, std::vector<SkinWeights> weights) {
  constexpr size_t kMostLegs = 8;
  JointTree tree(body, joints, std::move(weights));
  std::vector<uint32_t> twins = tree.Twins();
  Figure figure{std::move(body), std::move(tree), std::move(twins), {}, {}, {}};
  uint32_t root = kNone;
  for (const uint32_t joint : figure.tree.order())
    root = figure.tree.mass(joint) > 0.999 ? joint : root;
  if (root == kNone) return figure;
  Anatomist(figure).Walk(root, kNone);
  KeepMainLimbs(figure);
  int balance = 0;
  for (const Limb& limb : figure.limbs) balance += limb.kind == Limb::kLeg ? limb.side : 0;
  const size_t legs = figure.CountOf(Limb::kLeg);
  if (legs == 0 || legs > kMostLegs || balance != 0) figure.limbs.clear();
  return figure;
}

// Whether the joints have their mirror images across z, rather than across x.
bool StandsSideways(const Body& body, std::span<const Joint> joints,
                    std::span<const SkinWeights> weights) {
  const auto paired = [&](int quarters) {
    const JointTree tree(body.Turned(QuarterTurns(quarters)), joints,
                         {weights.begin(), weights.end()});
    const std::vector<uint32_t> twins = tree.Twins();
    double mass = 0;
    for (uint32_t j = 0; j < twins.size(); ++j)
      mass += twins[j] != kNone && twins[j] != j ? tree.own_mass(j) : 0;
    return mass;
  };
  return paired(1) > paired(0);
}

}  // namespace

StatusOr<std::optional<Figure>> Figure::Of(const Mesh& mesh, std::span<const Joint> joints,
                                           std::span<const SkinWeights> weights,
                                           const StopCheck& stop) {
  SM_ASSIGN_OR_RETURN(const std::optional<Outline> outline, Outline::Of(mesh, stop));
  if (!outline.has_value()) return std::nullopt;
  SM_ASSIGN_OR_RETURN(const std::optional<Body> body, Body::Of(*outline, stop));
  if (!body.has_value()) return std::nullopt;
  std::vector<SkinWeights> sampled;
  for (const auto& [place, normal, given, on_sheet] : body->skin)
    sampled.push_back(WeightsAt(weights, CornersOf(mesh.triangles, given.face), given.weights));

  // glTF has +z in front, so only clear evidence says otherwise.
  constexpr double kClearly = 1;
  const bool sideways = outline->symmetry.z() > outline->symmetry.x() - 0.05 &&
                        StandsSideways(*body, joints, sampled);
  const Eigen::Matrix3d turn = QuarterTurns(sideways ? 1 : 0);
  Figure figure = TakenApart(body->Turned(turn), joints, sampled);
  if (figure.limbs.empty()) return figure;
  const auto head = std::ranges::find(figure.limbs, Limb::kHead, &Limb::kind);
  const double ahead =
      SignsOfFront(outline->Turned(turn), figure.body, figure.CountOf(Limb::kLeg),
                   head == figure.limbs.end() ? std::nullopt : std::optional(head->middle))
          .sum();
  if (ahead >= (sideways ? 0 : -kClearly)) return figure;
  return TakenApart(body->Turned(QuarterTurns(2) * turn), joints, std::move(sampled));
}

uint32_t Figure::LimbOf(uint32_t joint) const {
  for (uint32_t l = 0; l < limbs.size(); ++l) {
    if (tree.Holds(limbs[l].chain[0], joint)) return l;
  }
  return kNone;
}

uint32_t Figure::Skull() const {
  const auto head = std::ranges::find(limbs, Limb::kHead, &Limb::kind);
  if (head == limbs.end()) return kNone;
  return std::ranges::max(head->chain, {}, [&](uint32_t joint) { return tree.own_mass(joint); });
}

uint32_t Figure::EndVertex(const Limb& limb, const Mesh& mesh) const {
  const auto gap = [&](const SkinSample& sample) { return (sample.place - limb.end).norm(); };
  const FacePoint end = std::ranges::min(body.skin, {}, gap).given;
  return CornersOf(mesh.triangles, end.face)[end.HeaviestCorner()];
}

std::string Figure::NameOf(const Limb& limb) const {
  constexpr std::array kKinds = {"leg", "arm", "head", "tail"};
  if (limb.side == 0) return kKinds[limb.kind];
  std::string name = limb.side > 0 ? "left " : "right ";
  if (limb.kind == Limb::kLeg && CountOf(Limb::kLeg) == 4) {
    const bool is_hind = std::ranges::any_of(limbs, [&](const Limb& other) {
      return other.kind == Limb::kLeg && other.side == limb.side && other.end.z() > limb.end.z();
    });
    name += is_hind ? "hind " : "front ";
  }
  return name + kKinds[limb.kind];
}

}  // namespace smoothmap
