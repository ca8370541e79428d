#include "transfer/limbs/reproportion.h"

#include <algorithm>

#include "core/numeric/dense/small_dense.h"
#include "core/surface/spectral/screened_solver.h"
#include "transfer/limbs/skin_search.h"

namespace smoothmap {
namespace {

// A sum of squares in a build's numbers.
class Squares {
 public:
  explicit Squares(size_t size)
      : matrix_(Eigen::MatrixXd::Zero(size, size)), right_(Eigen::VectorXd::Zero(size)) {}

  // (point - goal)ᵀ metric (point - goal)
  void Add(const LinearPoint& point, const Eigen::Matrix3d& metric, const Vec3& goal) {
    for (const auto& [column, direction] : point.terms) {
      const Vec3 weighted = metric * direction;
      right_[column] += weighted.dot(goal);
      for (const auto& [row, other] : point.terms) matrix_(row, column) += weighted.dot(other);
    }
  }
  // |stiffness · point|²
  void Add(const LinearPoint& point, double stiffness) {
    Add(point, stiffness * stiffness * Eigen::Matrix3d::Identity(), Vec3::Zero());
  }
  void AddEqual(uint32_t a, uint32_t b, double stiffness) {
    Add({{{a, Vec3::UnitX()}, {b, -Vec3::UnitX()}}}, stiffness);
  }
  void Hold(const Eigen::VectorXd& stiffness, const Eigen::VectorXd& numbers) {
    matrix_.diagonal() += stiffness.cwiseAbs2();
    right_ += stiffness.cwiseAbs2().cwiseProduct(numbers);
  }

  Eigen::VectorXd Least() const { return SolvePositive(matrix_, right_); }

 private:
  Eigen::MatrixXd matrix_;
  Eigen::VectorXd right_;
};

constexpr size_t kOwnSamples = 2000;
constexpr size_t kGoalSamples = 3000;

// How firmly a bone keeps to the one before it, beside a skin whose stiffness is 1 in all.
struct Stiffness {
  double stretch;
  double girth;
  double bend;
};

// A cartoon's head may have any size, and its neck none.
Stiffness StiffnessOf(const Figure& figure, uint32_t limb) {
  if (limb == kNone) return {0.01, 0.002, 0.002};
  switch (figure.limbs[limb].kind) {
    case Limb::kLeg:
      return {0.01, 0.002, 0.01};
    case Limb::kHead:
      return {0.005, 0.0004, 0.004};
    default:
      return {0.025, 0.002, 0.004};
  }
}

class Tailor {
 public:
  Tailor(const Puppet& puppet, const Body& target, const Knots& found, std::span<const Tack> tacks)
      : puppet_(puppet),
        figure_(puppet.figure()),
        tacks_(tacks),
        rest_(figure_.body.First(kOwnSamples)),
        goal_(target.First(kGoalSamples)),
        moved_(rest_.begin(), rest_.end()),
        own_search_(rest_),
        goal_search_(goal_),
        first_(AlongKnots(puppet, target, found)),
        build_(first_.build) {
    for (size_t s = 0; s < rest_.size(); ++s)
      bindings_.push_back(puppet.Bind(rest_[s].place, figure_.tree.weights()[s]));
    FindTwins(found);
  }

  Build Run() && {
    constexpr int kRounds = 10;
    constexpr double kLeastGirth = 0.1;
    const Eigen::VectorXd holds = Holds();
    for (int round = 0; round < kRounds; ++round) {
      Squares squares(build_.numbers.size());
      squares.Hold(holds, first_.build.numbers);
      AddSkin(squares);
      AddTacks(squares);
      AddProportions(squares);
      AddSymmetry(squares);
      build_.numbers = squares.Least();
      auto girths = build_.numbers.tail(2 * puppet_.bones().size());
      girths = girths.cwiseMax(kLeastGirth);
      puppet_.SetTurns(build_);
    }
    return std::move(build_);
  }

 private:
  void FindTwins(const Knots& found) {
    constexpr double kAlike = 0.06;
    const auto add = [&](uint32_t pivot) {
      const uint32_t twin = figure_.twins[puppet_.pivots()[pivot].joint];
      if (twin != kNone && puppet_.PivotOf(twin) != kNone && puppet_.PivotOf(twin) >= pivot)
        twins_.push_back({pivot, puppet_.PivotOf(twin)});
    };
    for (const uint32_t joint : figure_.trunk) add(puppet_.PivotOf(joint));
    for (size_t l = 0; l < figure_.limbs.size(); ++l) {
      const std::vector<uint32_t>& chain = puppet_.chain(l);
      add(chain[0]);
      for (size_t other = l; other < figure_.limbs.size(); ++other) {
        if (figure_.twins[figure_.limbs[l].chain[0]] != figure_.limbs[other].chain[0] ||
            (Mirrored(found.End(other)) - found.End(l)).norm() > kAlike)
          continue;
        for (size_t k = 1; k + 1 < chain.size(); ++k) add(chain[k]);
        twins_.push_back({chain.back(), puppet_.chain(other).back()});
      }
    }
  }

  // How firmly each number keeps its first value. A neck was found well.
  Eigen::VectorXd Holds() const {
    constexpr double kGirth = 0.0025;
    constexpr double kPlace = 0.02;
    constexpr double kNeck = 0.08;
    Build holds{Eigen::VectorXd::Constant(build_.numbers.size(), kGirth), {}};
    holds.numbers.head(puppet_.GirthsOf(0)).setConstant(kPlace);
    for (const uint32_t neck : first_.necks) holds.place(neck).setConstant(kNeck);
    return holds.numbers;
  }

  // Closest points both ways, which pull mainly along the normal. A long pair counts little, and
  // so does one with a cape.
  void AddSkin(Squares& squares) {
    constexpr double kReach = 0.08;
    constexpr double kOfASheet = 0.2;
    constexpr double kSideways = 0.04;
    LinearPoint point;
    for (size_t s = 0; s < moved_.size(); ++s) {
      puppet_.Express(bindings_[s], build_, point);
      moved_[s].place = point.At(build_.numbers);
      moved_[s].normal = Puppet::Turned(bindings_[s], build_, rest_[s].normal);
    }
    own_search_.Move(moved_);
    Springs springs(moved_.size());
    const auto tie = [&](size_t own, size_t other, double gap, size_t count) {
      const double slack = 1 + gap * gap / (kReach * kReach);
      springs.Add(
          own,
          (goal_[other].on_sheet ? kOfASheet : 1) / (slack * slack * static_cast<double>(count)),
          goal_[other].place);
    };
    const auto ahead = goal_search_.PartnersOf(own_search_);
    for (size_t s = 0; s < ahead.size(); ++s) tie(s, ahead[s].sample, ahead[s].gap, ahead.size());
    const auto back = own_search_.PartnersOf(goal_search_);
    for (size_t s = 0; s < back.size(); ++s) tie(back[s].sample, s, back[s].gap, back.size());
    for (size_t s = 0; s < moved_.size(); ++s) {
      const Vec3& normal = moved_[s].normal;
      puppet_.Express(bindings_[s], build_, point);
      squares.Add(point,
                  springs.diagonal[s] *
                      (normal * normal.transpose() + kSideways * Eigen::Matrix3d::Identity()),
                  springs.pulls[s] / springs.diagonal[s]);
    }
  }

  void AddTacks(Squares& squares) const {
    constexpr double kPull = 0.002;
    LinearPoint point;
    for (const Tack& tack : tacks_) {
      puppet_.Express(puppet_.Bind(tack.source, tack.weights), build_, point);
      squares.Add(point, kPull * Eigen::Matrix3d::Identity(), tack.target);
    }
  }

  // Adds `factor` times the bone's vector, over its length at rest.
  void AddBone(size_t b, const Eigen::Matrix3d& factor, LinearPoint& point) const {
    const Puppet::Bone& bone = puppet_.bones()[b];
    puppet_.AddPivot(bone.end, factor / bone.length, point);
    puppet_.AddPivot(bone.start, -factor / bone.length, point);
  }
  // Adds `direction` times the factor by which the bone has grown.
  void AddStretch(size_t b, const Vec3& direction, LinearPoint& point) const {
    AddBone(b, direction * (build_.turns[b] * puppet_.bones()[b].frame.col(0)).transpose(), point);
  }

  // Bones stay round, and grow and bend as the one before does; a limb's root goes with the trunk.
  void AddProportions(Squares& squares) const {
    constexpr double kRound = 0.002;
    constexpr double kRooted = 0.1;
    for (uint32_t b = 0; b < puppet_.bones().size(); ++b) {
      const Puppet::Bone& bone = puppet_.bones()[b];
      const uint32_t girths = puppet_.GirthsOf(b);
      squares.AddEqual(girths, girths + 1, kRound);
      LinearPoint point;
      if (bone.before == kNone) {
        if (bone.limb == kNone) continue;
        puppet_.Express(puppet_.Bind(puppet_.pivots()[bone.start].place, {}), build_, point);
        puppet_.AddPivot(bone.start, -Eigen::Matrix3d::Identity(), point);
        squares.Add(point, kRooted);
        continue;
      }
      const Stiffness stiffness = StiffnessOf(figure_, bone.limb);
      AddStretch(b, Vec3::UnitX(), point);
      AddStretch(bone.before, -Vec3::UnitX(), point);
      squares.Add(point, stiffness.stretch);
      for (const uint32_t axis : {0, 1})
        squares.AddEqual(girths + axis, puppet_.GirthsOf(bone.before) + axis, stiffness.girth);
      const Vec3 straight = build_.turns[bone.before] * bone.frame.col(0);
      LinearPoint bend;
      AddBone(b, Eigen::Matrix3d::Identity() - straight * straight.transpose(), bend);
      squares.Add(bend, stiffness.bend);
    }
    for (const Figure::Hub& hub : figure_.hubs) AddHub(hub.joint, squares);
  }

  // A pelvis stays between the hips.
  void AddHub(uint32_t joint, Squares& squares) const {
    constexpr double kFirm = 0.3;
    std::vector<uint32_t> roots;
    for (size_t l = 0; l < figure_.limbs.size(); ++l) {
      if (figure_.limbs[l].hub == joint && figure_.limbs[l].side != 0)
        roots.push_back(puppet_.chain(l)[0]);
    }
    if (roots.empty()) return;
    LinearPoint point;
    puppet_.AddPivot(puppet_.PivotOf(joint), Eigen::Matrix3d::Identity(), point);
    for (const uint32_t root : roots)
      puppet_.AddPivot(root, -Eigen::Matrix3d::Identity() / roots.size(), point);
    const Vec3 offset = point.At(puppet_.Rest().numbers);
    for (size_t b = 0; b < puppet_.trunk_bones(); ++b)
      AddStretch(b, -offset / puppet_.trunk_bones(), point);
    squares.Add(point, kFirm);
  }

  void AddSymmetry(Squares& squares) const {
    for (const auto& [left, right] : twins_) {
      LinearPoint point;
      puppet_.AddPivot(left, Eigen::Matrix3d::Identity(), point);
      puppet_.AddPivot(right, Vec3(1, -1, -1).asDiagonal(), point);
      squares.Add(point, 1);
    }
  }

  const Puppet& puppet_;
  const Figure& figure_;
  std::span<const Tack> tacks_;
  std::span<const SkinSample> rest_;
  std::span<const SkinSample> goal_;
  std::vector<SkinSample> moved_;
  SkinSearch own_search_;
  const SkinSearch goal_search_;
  const FirstBuild first_;
  Build build_;
  std::vector<Puppet::Binding> bindings_;
  std::vector<std::array<uint32_t, 2>> twins_;
};

}  // namespace

Build Reproportion(const Puppet& puppet, const Body& target, const Knots& found,
                   std::span<const Tack> tacks) {
  return Tailor(puppet, target, found, tacks).Run();
}

}  // namespace smoothmap
