#include "transfer/rig/ground.h"

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

namespace smoothmap {
namespace {

// Of the low skin, each joint's outermost points: the lowest in any pose is near one.
std::vector<BoundPoint> SolePoints(const std::vector<bool>& is_low, const RiggedMesh& mesh) {
  const std::span<const SkinWeights> weights = mesh.weights;
  constexpr size_t kDirections = 60;
  constexpr size_t kMostVertices = 100'000;
  constexpr size_t kMostJoints = 40;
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

}  // namespace

std::vector<bool> BelowTheKnees(const Figure& figure) {
  std::vector<bool> is_low(figure.tree.size(), false);
  for (const Limb& limb : figure.limbs) {
    if (limb.kind != Limb::kLeg) continue;
    for (const uint32_t joint : figure.tree.Branch(
             limb.chain[std::max<size_t>(std::min(limb.planted, limb.chain.size() - 1), 1) - 1]))
      is_low[joint] = true;
  }
  return is_low;
}

double Grounding::Soles::Clearance() const {
  double lowest = std::numeric_limits<double>::infinity();
  for (size_t p = 0; p < player.points().size(); ++p)
    lowest = std::min(lowest, up.dot(player.Place(p)));
  return (lowest - floor) / height;
}

std::optional<Grounding> Grounding::Of(const Walker& source, const Walker& target,
                                       const std::vector<bool>& moved) {
  const auto soles_of = [](const Walker& walker) {
    return Soles{{walker.pose, walker.rest, SolePoints(walker.is_low, walker.mesh)},
                 walker.up,
                 0,
                 walker.height};
  };
  std::array soles = {soles_of(source), soles_of(target)};
  const uint32_t root = target.pose.CommonAncestor(moved);
  for (Soles& own : soles) {
    if (own.player.points().empty() || root == kNone) return std::nullopt;
    own.floor = own.Clearance() * own.height;
  }
  if (!soles[1].player.Plays(root)) return std::nullopt;
  return Grounding(std::move(soles[0]), std::move(soles[1]), root, target.pose.parents[root]);
}

std::optional<Grounding> Grounding::Of(const RigFit& fit, const Asset& source,
                                       const RiggedMesh& rigged) {
  const std::optional<Figure>& figure = fit.guide().figure;
  if (!figure.has_value() || source.scene.animations.empty()) return std::nullopt;
  const std::vector<bool> is_low = BelowTheKnees(*figure);
  const double height = figure->GivenHeight();
  std::vector<bool> moved(is_low.size(), false);
  for (const SkinWeights& own : rigged.weights) moved[own[0].joint] = true;
  return Of(
      {source.pose, fit.old_transforms(), fit.rigged_source(), is_low, Vec3::UnitY(), height},
      {source.pose, fit.transforms(), rigged, is_low, fit.turn().col(1), height * fit.scale()},
      moved);
}

Status Grounding::Apply(const Animation& given, Animation& refitted, const StopCheck& stop) {
  constexpr double kTouching = 0.02;
  constexpr double kDeepest = -0.05;  // any lower, it swims or falls
  constexpr double kNegligible = 5e-4;
  constexpr size_t kMostWork = 10'000'000;
  const std::vector<float> times = SampleTimes(target_.player.KeysIn(refitted));
  if (times.size() * (target_.player.node_count() + refitted.channels.size()) > kMostWork)
    return OkStatus();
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
