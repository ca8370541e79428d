#include "transfer/rig/doubts.h"

#include <algorithm>
#include <numbers>
#include <set>

#include "core/base/text.h"
#include "transfer/body/line.h"
#include "transfer/rig/bones.h"
#include "transfer/rig/tearing.h"

namespace smoothmap {
namespace {

// By limb: the length of the mean direction from its bones to the outer part of its skin. It is 0
// if that goes all around them, and 1 if it lies to one side, or if there is none.
std::vector<double> Lopsidedness(const Figure& figure, const RiggedMesh& mesh,
                                 std::span<const Joint> joints) {
  constexpr size_t kMostFaces = 20'000;
  constexpr double kInnerPart = 0.3;
  std::vector<uint32_t> limb_of(joints.size(), kNone);
  for (uint32_t l = 0; l < figure.limbs.size(); ++l) {
    const Line& line = figure.limbs[l].line;
    size_t k = 0;
    while (k + 2 < line.size() && AlongTo(line, line[k]) < kInnerPart * LengthOf(line)) ++k;
    for (const uint32_t joint : figure.tree.Branch(figure.limbs[l].chain[k])) limb_of[joint] = l;
  }
  const Bones bones(joints);
  std::vector<Eigen::Vector4d> sums(figure.limbs.size(), Eigen::Vector4d::Zero());
  const size_t count = mesh.triangles.size() / 3;
  for (size_t f = 0; f < count; f += 1 + count / kMostFaces) {
    const auto [a, b, c] = CornersOf(mesh.triangles, f);
    const double area =
        FaceArea(std::array{mesh.Position(a), mesh.Position(b), mesh.Position(c)}, {0, 1, 2});
    for (const uint32_t vertex : {a, b, c}) {
      const uint32_t joint = mesh.weights[vertex][0].joint;
      if (limb_of[joint] == kNone) continue;
      sums[limb_of[joint]] +=
          area * bones.Offset(joint, mesh.Position(vertex)).normalized().homogeneous();
    }
  }
  std::vector<double> lengths;
  lengths.reserve(sums.size());
  for (const Eigen::Vector4d& sum : sums)
    lengths.push_back(sum.w() > 0 ? sum.hnormalized().norm() : 1);
  return lengths;
}

// How far a place lies outside a body, in the body's own lengths.
double DistanceOutside(const Body& body, const Vec3& place) {
  if (body.solid.At(place).inside()) return 0;
  double least = std::numeric_limits<double>::infinity();
  for (const SkinSample& sample : body.skin) least = std::min(least, (sample.place - place).norm());
  return least;
}

class Inspector {
 public:
  Inspector(const RigGuide& guide, const Figure& figure, const Mesh& source)
      : guide_(guide), figure_(figure), source_(source) {
    if (!guide.stand_in.has_value()) return;
    for (const size_t limb : guide.stand_in->LostLimbs(figure)) lost_.insert(limb);
    for (const Tack& tack : guide.stand_in->stance.tacks) {
      const uint32_t limb = figure.LimbOf(tack.weights[0].joint);
      if (tack.gave_way && limb != kNone) holding_.insert(limb);
    }
    looks_back_ = guide.stand_in->stance.looks_back;
  }

  Status Inspect(const RigFit& fit, const Asset& source, const RiggedMesh& rigged,
                 const StopCheck& stop) {
    // A body in a pose is first unbent, which stretches it more.
    const double most_tear = guide_.stand_in.has_value() ? 0.025 : 0.04;
    const std::vector<Joint> joints = fit.NewJoints();
    if (!rigged.triangles.empty()) FindLopsidedLimbs(fit, rigged, joints);
    if (guide_.target.has_value()) FindJointsOutside(guide_.target->body, joints);
    if (!guide_.stand_in.has_value()) FindStumps(fit, joints);
    CheckGaze(fit);
    SM_ASSIGN_OR_RETURN(tear_, TearOf(fit, source, rigged, stop));
    if (tear_.has_value() && !(tear_->share > most_tear)) tear_.reset();
    return OkStatus();
  }

  // What has one cause is said once.
  std::vector<RigDoubt> Doubts() const {
    if (guide_.other_legs.has_value()) {
      return {
          {fmt::format("the target seems to stand on {} legs, and the source stands on {}; "
                       "take a source with as many",
                       *guide_.other_legs, figure_.CountOf(Limb::kLeg))}};
    }
    if (2 * lost_.size() > figure_.limbs.size()) {
      return {About(lost_,
                    "the target seems to be no body like the source: it has no place for "
                    "{}; check the file, or give a landmark at the end of each limb")};
    }
    std::vector<RigDoubt> doubts;
    if (!lost_.empty()) {
      doubts.push_back(About(lost_,
                             "the target seems to have no place for {}; if it has, give a "
                             "landmark at the end of that limb"));
    }
    if (!holding_.empty()) {
      doubts.push_back(About(holding_,
                             "a landmark of {} seems to lie on something that it holds or wears; "
                             "move it onto the limb"));
    }
    if (looks_back_) {
      doubts.push_back(About(Heads(),
                             "{} seems to face away from the feet; give a landmark on the "
                             "nose and one on a toe"));
    } else if (guide_.stand_in.has_value() && !guide_.stand_in->stance.knows_front) {
      doubts.push_back(About(Heads(),
                             "nothing shows which way {} and the feet face; give a "
                             "landmark on a hand, or say that the meshes are aligned"));
    }
    if (!lost_.empty()) return doubts;
    if (!outside_.empty()) {
      doubts.push_back(About(outside_,
                             "a joint of {} lies outside the target; give a landmark at "
                             "the middle of that limb, and one at its end"));
    }
    if (tear_.has_value()) {
      const size_t limb = figure_.LimbOf(tear_->joint);
      doubts.push_back(About(limb == kNone ? std::set<size_t>() : std::set{limb},
                             "the skin tears in the source's own clips, most of all at {}; if the "
                             "target is not fused there, give a landmark on it"));
    }
    return doubts;
  }

 private:
  std::set<size_t> Heads() const {
    const auto head = std::ranges::find(figure_.limbs, Limb::kHead, &Limb::kind);
    if (head == figure_.limbs.end()) return {};
    return {static_cast<size_t>(head - figure_.limbs.begin())};
  }

  // No limbs stand for the trunk.
  RigDoubt About(const std::set<size_t>& limbs, fmt::format_string<const std::string&> text) const {
    std::string names = limbs.empty() ? "the trunk" : "";
    std::vector<uint32_t> ends;
    for (const size_t l : limbs) {
      const Limb& limb = figure_.limbs[l];
      if (!ends.empty()) names += ends.size() + 1 < limbs.size() ? ", " : " and ";
      names += "the " + figure_.NameOf(limb);
      ends.push_back(figure_.EndVertex(limb, source_));
    }
    return {fmt::format(text, std::as_const(names)), std::move(ends)};
  }

  // A limb that is missing has been laid along the trunk, or along another limb.
  void FindLopsidedLimbs(const RigFit& fit, const RiggedMesh& rigged,
                         std::span<const Joint> joints) {
    // Without a stand-in, the joints of a thin limb lie less truly in its middle.
    const double most = guide_.stand_in.has_value() ? 0.54 : 0.7;
    constexpr double kLeastRise = 0.15;
    const std::vector<double> before = Lopsidedness(figure_, fit.rigged_source(), fit.joints());
    const std::vector<double> after = Lopsidedness(figure_, rigged, joints);
    for (size_t l = 0; l < after.size(); ++l) {
      if (figure_.limbs[l].side != 0 && after[l] > std::max(most, before[l] + kLeastRise))
        lost_.insert(l);
    }
  }

  // A map that shares out area squeezes a missing limb into whatever bump there is.
  void FindStumps(const RigFit& fit, std::span<const Joint> joints) {
    constexpr double kShortest = 0.4;
    for (size_t l = 0; l < figure_.limbs.size(); ++l) {
      const Limb& limb = figure_.limbs[l];
      const auto length_in = [&](std::span<const Joint> skeleton) {
        Line line;
        for (const uint32_t joint : limb.chain) line.push_back(skeleton[joint].place);
        return LengthOf(line);
      };
      if (limb.side != 0 && length_in(joints) < kShortest * fit.scale() * length_in(fit.joints()))
        lost_.insert(l);
    }
  }

  void FindJointsOutside(const Body& target, std::span<const Joint> joints) {
    constexpr double kFarthest = 0.03;
    for (size_t l = 0; l < figure_.limbs.size(); ++l) {
      if (figure_.limbs[l].kind == Limb::kTail) continue;
      for (const uint32_t joint : figure_.limbs[l].chain) {
        if (figure_.body.solid.At(figure_.tree.place(joint)).inside() &&
            DistanceOutside(target, target.from_given * joints[joint].place) > kFarthest)
          outside_.insert(l);
      }
    }
  }

  // No neck turns so far from the trunk.
  void CheckGaze(const RigFit& fit) {
    constexpr double kFarthest = 0.6 * std::numbers::pi;
    const uint32_t skull = figure_.Skull();
    if (skull == kNone) return;
    const uint32_t chest = std::ranges::max(
        figure_.trunk, {}, [&](uint32_t joint) { return figure_.tree.own_mass(joint); });
    const Eigen::AngleAxisd turn(
        Eigen::Matrix3d(fit.skin_turns()[skull] * fit.skin_turns()[chest].transpose()));
    looks_back_ = looks_back_ || turn.angle() > kFarthest;
  }

  const RigGuide& guide_;
  const Figure& figure_;
  const Mesh& source_;
  std::set<size_t> lost_;
  std::set<size_t> holding_;
  std::set<size_t> outside_;
  bool looks_back_ = false;
  std::optional<Tear> tear_;
};

}  // namespace

std::vector<RigDoubt> DoubtsAbout(const RigGuide& guide, const Mesh& source) {
  if (!guide.figure.has_value()) return {};
  return Inspector(guide, *guide.figure, source).Doubts();
}

StatusOr<std::vector<RigDoubt>> DoubtsAbout(const RigFit& fit, const Asset& source,
                                            const RiggedMesh& rigged, const StopCheck& stop) {
  const std::optional<Figure>& figure = fit.guide().figure;
  if (!figure.has_value()) return std::vector<RigDoubt>();
  Inspector inspector(fit.guide(), *figure, source.mesh);
  SM_RETURN_IF_ERROR(inspector.Inspect(fit, source, rigged, stop));
  return inspector.Doubts();
}

}  // namespace smoothmap
