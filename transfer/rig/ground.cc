#include "transfer/rig/ground.h"

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

namespace smoothmap {
namespace {

// Of the skin below the knees, each joint's outermost points: the lowest in any pose is near one.
std::vector<BoundPoint> SolePoints(const Figure& figure, const RiggedMesh& mesh) {
  const std::span<const SkinWeights> weights = mesh.weights;
  constexpr size_t kDirections = 60;
  constexpr size_t kMostVertices = 100'000;
  constexpr size_t kMostJoints = 40;
  std::vector<bool> is_low(figure.tree.size(), false);
  for (const Limb& limb : figure.limbs) {
    if (limb.kind != Limb::kLeg) continue;
    for (const uint32_t joint : figure.tree.Branch(
             limb.chain[std::max<size_t>(std::min(limb.planted, limb.chain.size() - 1), 1) - 1]))
      is_low[joint] = true;
  }
  Eigen::Matrix<double, kDirections, 3> directions;
  for (size_t d = 0; d < kDirections; ++d) {
    const double height = (2 * static_cast<double>(d) + 1) / kDirections - 1;
    const double angle = 2 * std::numbers::pi * std::numbers::phi * static_cast<double>(d);
    const double radius = std::sqrt(1 - height * height);
    directions.row(d) << radius * std::cos(angle), height, radius * std::sin(angle);
  }
  using Outermost = std::array<std::pair<double, uint32_t>, kDirections>;
  std::map<uint32_t, Outermost> by_joint;
  for (uint32_t i = 0; i < weights.size(); i += 1 + weights.size() / kMostVertices) {
    const uint32_t joint = weights[i][0].joint;
    if (!is_low[joint] || (by_joint.size() == kMostJoints && !by_joint.contains(joint))) continue;
    const auto [entry, is_new] = by_joint.try_emplace(joint);
    const Eigen::Vector<double, kDirections> reaches = directions * mesh.Position(i);
    for (size_t d = 0; d < kDirections; ++d) {
      if (is_new || reaches[d] > entry->second[d].first) entry->second[d] = {reaches[d], i};
    }
  }
  std::set<uint32_t> vertices;
  for (const auto& [joint, outermost] : by_joint) {
    for (const auto& [reach, vertex] : outermost) vertices.insert(vertex);
  }
  std::vector<BoundPoint> points;
  points.reserve(vertices.size());
  for (const uint32_t i : vertices) points.push_back({mesh.Position(i), weights[i]});
  return points;
}

uint32_t CommonAncestor(const Pose& pose, std::span<const SkinWeights> weights) {
  std::vector<size_t> counts(pose.parents.size(), 0);
  for (const SkinWeights& own : weights) ++counts[own[0].joint];
  for (size_t rank = pose.order.size(); rank-- > 0;) {
    const uint32_t node = pose.order[rank];
    if (counts[node] == weights.size()) return node;
    if (pose.parents[node] != kNone) counts[pose.parents[node]] += counts[node];
  }
  return kNone;
}

}  // namespace

double Grounding::Soles::Clearance() const {
  double lowest = std::numeric_limits<double>::infinity();
  for (size_t p = 0; p < player.points().size(); ++p)
    lowest = std::min(lowest, up.dot(player.Place(p)));
  return (lowest - floor) / height;
}

std::optional<Grounding> Grounding::Of(const RigFit& fit, const Asset& source,
                                       const RiggedMesh& rigged) {
  const std::optional<Figure>& figure = fit.guide().figure;
  if (!figure.has_value() || source.scene.animations.empty()) return std::nullopt;
  const uint32_t root = CommonAncestor(source.pose, rigged.weights);
  const double height =
      figure->body.box.sizes().y() / figure->body.from_given.linear().col(0).norm();
  std::array soles = {
      Soles{{source.pose, fit.old_transforms(), SolePoints(*figure, fit.rigged_source())},
            Vec3::UnitY(),
            0,
            height},
      Soles{{source.pose, fit.transforms(), SolePoints(*figure, rigged)},
            fit.turn().col(1),
            0,
            height * fit.scale()}};
  for (Soles& own : soles) {
    if (own.player.points().empty() || root == kNone) return std::nullopt;
    own.floor = own.Clearance() * own.height;
  }
  return Grounding(std::move(soles[0]), std::move(soles[1]), root, source.pose.parents[root]);
}

// Every key of the legs, and more where they are far apart; but no more than a few for each.
std::vector<float> Grounding::TimesOf(const Animation& clip) const {
  constexpr float kLongestStep = 1.0F / 20;
  constexpr float kMostPieces = 8;
  constexpr size_t kMostWork = 10'000'000;
  std::vector<float> keyed;
  for (const Channel& channel : clip.channels) {
    if (channel.moves_node() && target_.player.Plays(channel.node))
      keyed.insert(keyed.end(), channel.keys.times.begin(), channel.keys.times.end());
  }
  std::ranges::sort(keyed);
  keyed.erase(std::unique(keyed.begin(), keyed.end()), keyed.end());
  std::vector<float> times;
  for (size_t k = 0; k < keyed.size(); ++k) {
    const float step = k + 1 < keyed.size() ? keyed[k + 1] - keyed[k] : 0;
    const int pieces =
        static_cast<int>(std::clamp(std::ceil(step / kLongestStep), 1.0F, kMostPieces));
    for (int piece = 0; piece < pieces; ++piece)
      times.push_back(keyed[k] + step * static_cast<float>(piece) / static_cast<float>(pieces));
  }
  times.erase(std::unique(times.begin(), times.end()), times.end());
  if (times.size() * (target_.player.node_count() + clip.channels.size()) > kMostWork)
    times.clear();
  return times;
}

Status Grounding::Apply(const Animation& given, Animation& refitted, const StopCheck& stop) {
  constexpr double kTouching = 0.02;
  constexpr double kDeepest = -0.05;  // any lower, it swims or falls
  constexpr double kNegligible = 5e-4;
  const std::vector<float> times = TimesOf(refitted);
  Keys lifts;  // while the source is in the air, they go straight from one contact to the next
  for (const float time : times) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    source_.player.Seek(given, time);
    const double wanted = source_.Clearance();
    if (!(wanted > kDeepest && wanted < kTouching)) continue;
    target_.player.Seek(refitted, time);
    const auto lift = static_cast<float>(wanted - target_.Clearance());
    if (!std::isfinite(lift)) continue;
    lifts.times.push_back(time);
    lifts.values.push_back(lift);
  }
  if (std::ranges::all_of(lifts.values, [](float lift) { return std::abs(lift) < kNegligible; }))
    return OkStatus();

  const auto is_travel = [&](const Channel& channel) {
    return channel.node == root_ && channel.path == Channel::kTranslation;
  };
  const auto travel = std::ranges::find_if(refitted.channels, is_travel);
  const bool steps = travel != refitted.channels.end() &&
                     travel->keys.interpolation == Interpolation::kStep &&
                     travel->keys.times.size() > 2;
  Keys keys{steps ? Interpolation::kStep : Interpolation::kLinear, times, {}};
  for (const float time : times) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    target_.player.Seek(refitted, time);
    Vec3 lift = lifts.At(time, 0) * target_.height * target_.up;
    if (above_ != kNone) lift = InverseOrIdentity(target_.player.world(above_)).linear() * lift;
    for (const double value : Vec3(target_.player.transform(root_).translation + lift))
      keys.values.push_back(static_cast<float>(value));
  }
  if (travel != refitted.channels.end()) {
    travel->keys = std::move(keys);
  } else {
    refitted.channels.push_back({root_, Channel::kTranslation, std::move(keys), {}});
  }
  return OkStatus();
}

}  // namespace smoothmap
