#include "transfer/retarget/translator.h"

#include <algorithm>

namespace smoothmap {
namespace {

using Quaternion = Eigen::Quaterniond;

constexpr size_t kBytesPerKeyValue = 16;  // in the scene, and in the file as that grows

Quaternion WithoutSign(Quaternion turn) {
  if (turn.w() < 0) turn.coeffs() *= -1;
  return turn;
}

// Keys without values, for sampling what `all` do together. A step among smooth keys stays sharp.
Keys SampledFrom(std::span<const Keys* const> all) {
  constexpr float kInstant = 1e-4F;
  const auto steps = [](const Keys* keys) { return keys->interpolation == Interpolation::kStep; };
  const auto is_smooth = [&](const Keys* keys) { return !steps(keys) && keys->times.size() > 1; };
  Keys sampled{Interpolation::kStep, SampleTimes(all), {}};
  if (std::ranges::none_of(all, is_smooth)) return sampled;
  sampled.interpolation = Interpolation::kLinear;
  for (const Keys* keys : all) {
    for (size_t k = 1; steps(keys) && k < keys->times.size(); ++k)
      sampled.times.push_back(std::max(keys->times[k] - kInstant, keys->times[k - 1]));
  }
  std::ranges::sort(sampled.times);
  sampled.times.erase(std::unique(sampled.times.begin(), sampled.times.end()), sampled.times.end());
  return sampled;
}

template <typename Vector>
void AppendKey(const Vector& value, Keys& keys) {
  for (const double number : value) keys.values.push_back(static_cast<float>(number));
}

// Each value v becomes linear × v + shift, and each slope linear × v.
Keys Mapped(Keys keys, const Eigen::Matrix3d& linear, const Vec3& shift) {
  for (size_t row = 0; 3 * row < keys.values.size(); ++row) {
    auto value = Eigen::Vector3f::Map(&keys.values[3 * row]);
    value = (linear * value.cast<double>() + (keys.IsSlope(row) ? 0 : 1) * shift).cast<float>();
  }
  return keys;
}

}  // namespace

ClipTranslator::ClipTranslator(const PairedRigs& rigs, const Asset& source, const Asset& target)
    : rigs_(rigs), poses_{&source.pose, &target.pose}, depths_(source.scene.nodes.size()) {
  for (const Node& node : source.scene.nodes) rests_[kSource].push_back(node.transform);
  for (const Node& node : target.scene.nodes) {
    const Transform& given = node.transform;
    rests_[kTarget].push_back(given.linear.has_value() ? Transform::NearestTo(given.Matrix())
                                                       : given);
  }
  for (const uint32_t node : source.pose.order) {
    const uint32_t parent = source.pose.parents[node];
    depths_[node] = parent == kNone ? 1 : depths_[parent] + 1;
  }
  const std::vector<uint32_t> above = PairedAbove(target.pose, rigs.partners);
  const std::vector<bool> owners = OwnersOfSkin(target, NodeWeights(target));
  const uint32_t hips = target.pose.CommonAncestor(owners);
  std::vector<bool> under_skin(owners.size(), false);
  for (const uint32_t t : target.pose.order) {
    if (rigs.partners[t] == kNone) continue;
    const uint32_t a = above[t];
    under_skin[t] = a != kNone && (under_skin[a] || owners[a] || a == hips);
    followers_.push_back({t, rigs.partners[t], a == kNone ? kNone : rigs.partners[a],
                          a == kNone ? rigs.turn : rigs.turns[a], !under_skin[t]});
  }
}

std::vector<ClipTranslator::Step> ClipTranslator::WayBetween(uint32_t from, uint32_t to) const {
  const auto depth = [&](uint32_t node) { return node == kNone ? 0 : depths_[node]; };
  std::vector<Step> up;
  std::vector<Step> down;
  while (from != to) {
    const bool is_up = depth(from) > depth(to);
    uint32_t& node = is_up ? from : to;
    (is_up ? up : down).push_back({node, is_up});
    node = poses_[kSource]->parents[node];
  }
  up.insert(up.end(), down.rbegin(), down.rend());
  return up;
}

Eigen::Affine3d ClipTranslator::ParentWorld(size_t side, uint32_t node) const {
  const uint32_t parent = poses_[side]->parents[node];
  return parent == kNone ? Eigen::Affine3d::Identity() : poses_[side]->worlds[parent];
}

// A node under axes S that goes from rotation r to q turns all beneath it by S q r⁻¹ S⁻¹, and D is
// the product of those from the root down.
std::optional<Keys> ClipTranslator::Rotation(const Follower& bone, std::span<const Step> way,
                                             std::span<const KeysByPath> given) const {
  constexpr double kNegligible = 1e-4;  // radians
  const Quaternion axes = AxesOf(ParentWorld(kTarget, bone.node));
  const Quaternion& rest = rests_[kTarget][bone.node].rotation;
  const Quaternion first = axes.conjugate() * bone.turn_above;
  const Quaternion last = rigs_.turns[bone.node].conjugate() * axes * rest;
  struct Factor {
    Quaternion before;
    Quaternion after;
    bool is_up;
  };
  std::vector<Factor> factors;
  std::vector<const Keys*> all;
  for (const auto& [node, is_up] : way) {
    if (given[node][Channel::kRotation] == nullptr) continue;
    const Quaternion own = AxesOf(ParentWorld(kSource, node));
    factors.push_back(
        {own, (own * rests_[kSource][node].rotation.normalized()).conjugate(), is_up});
    all.push_back(given[node][Channel::kRotation]);
  }
  if (factors.size() == 1 && !factors[0].is_up) {
    const Quaternion before = WithoutSign(first * factors[0].before);
    const Quaternion after = WithoutSign((factors[0].after * last).normalized());
    Keys keys = *all[0];
    for (size_t i = 0; i < keys.values.size(); i += 4) {
      Eigen::Map<Eigen::Quaternionf> value(&keys.values[i]);
      value = (before * value.cast<double>() * after).cast<float>();
    }
    return keys;
  }
  if (factors.empty() && (first * last).angularDistance(rest) < kNegligible) return std::nullopt;
  Keys keys = factors.empty() ? Keys{Interpolation::kLinear, {0}, {}} : SampledFrom(all);
  Quaternion previous = rest;
  for (const float time : keys.times) {
    Quaternion value = first;
    for (size_t f = 0; f < factors.size(); ++f) {
      const Quaternion turn = factors[f].before * all[f]->RotationAt(time) * factors[f].after;
      value *= factors[f].is_up ? turn.conjugate() : turn;
    }
    value = (value * last).normalized();
    if (value.dot(previous) < 0) value.coeffs() *= -1;
    AppendKey((previous = value).coeffs(), keys);
  }
  return keys;
}

Keys ClipTranslator::Translation(const Follower& bone, Keys keys) const {
  const Eigen::Matrix3d linear = (bone.travels ? rigs_.stride : rigs_.scale) *
                                 InverseOrIdentity(ParentWorld(kTarget, bone.node)).linear() *
                                 bone.turn_above.matrix() *
                                 ParentWorld(kSource, bone.partner).linear();
  return Mapped(
      std::move(keys), linear,
      rests_[kTarget][bone.node].translation - linear * rests_[kSource][bone.partner].translation);
}

// Each axis grows as the partner's axes that lie along it.
Keys ClipTranslator::Scale(const Follower& bone, Keys keys) const {
  const Quaternion change = AxesOf(poses_[kTarget]->worlds[bone.node]).conjugate() *
                            rigs_.turns[bone.node] * AxesOf(poses_[kSource]->worlds[bone.partner]);
  const Vec3 shrink = rests_[kSource][bone.partner].scale.unaryExpr(
      [](double scale) { return scale == 0 ? 1 : 1 / scale; });
  return Mapped(std::move(keys),
                rests_[kTarget][bone.node].scale.asDiagonal() * change.matrix().cwiseAbs2() *
                    shrink.asDiagonal(),
                Vec3::Zero());
}

// Puts each node where its lead holds it; or, with none, as far from its rest as its partner is.
Status ClipTranslator::AddTravels(std::span<const uint32_t> nodes, const Animation& clip,
                                  const Allowance& allowance, const StopCheck& stop,
                                  Animation& translated) const {
  if (nodes.empty()) return OkStatus();
  const auto bound = [](const Vec3& place, uint32_t node) {
    return BoundPoint{place, {{{node, 1}}}};
  };
  Both<std::vector<BoundPoint>>
      points;  // the target's come in pairs: as its lead has it, and itself
  for (const uint32_t t : nodes) {
    const uint32_t s = rigs_.partners[t];
    const Vec3 place = poses_[kTarget]->worlds[t].translation();
    points[kSource].push_back(bound(poses_[kSource]->worlds[s].translation(), s));
    points[kTarget].push_back(bound(place, rigs_.leads[t] == kNone ? t : rigs_.leads[t]));
    points[kTarget].push_back(bound(place, t));
  }
  Player source(*poses_[kSource], rests_[kSource], points[kSource]);
  Player target(*poses_[kTarget], rests_[kTarget], points[kTarget]);
  std::vector<const Keys*> all = source.KeysIn(clip);
  std::ranges::copy(target.KeysIn(translated), std::back_inserter(all));
  if (all.empty()) return OkStatus();
  const Keys sampled = SampledFrom(all);
  SM_RETURN_IF_ERROR(Ask(allowance, 4 * kBytesPerKeyValue * sampled.times.size() * nodes.size()));
  std::vector<Keys> travels(nodes.size(), sampled);
  for (const float time : sampled.times) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    source.Seek(clip, time);
    target.Seek(translated, time);
    for (size_t n = 0; n < nodes.size(); ++n) {
      const Vec3 travel =
          rigs_.stride * (rigs_.turn * (source.Place(n) - points[kSource][n].place));
      const Vec3 place = rigs_.leads[nodes[n]] == kNone
                             ? Vec3(points[kTarget][2 * n].place + travel)
                             : target.Place(2 * n);
      const uint32_t parent = poses_[kTarget]->parents[nodes[n]];
      AppendKey(parent == kNone ? place : InverseOrIdentity(target.world(parent)) * place,
                travels[n]);
    }
  }
  for (size_t n = 0; n < nodes.size(); ++n)
    translated.channels.push_back({nodes[n], Channel::kTranslation, std::move(travels[n]), {}});
  return OkStatus();
}

StatusOr<Animation> ClipTranslator::Translate(const Animation& clip, const Allowance& allowance,
                                              const StopCheck& stop) const {
  Animation translated;
  if (std::ranges::none_of(clip.channels, &Channel::moves_node)) return translated;
  std::vector<KeysByPath> given(depths_.size());
  for (const Channel& channel : clip.channels) {
    if (channel.moves_node()) given[channel.node][channel.path] = &channel.keys;
  }
  std::vector<uint32_t> travellers;
  std::vector<uint32_t> led;
  for (const Follower& bone : followers_) {
    const size_t known = translated.channels.size();
    const auto add = [&](Channel::Path path, Keys keys) {
      translated.channels.push_back({bone.node, path, std::move(keys), {}});
    };
    const std::vector<Step> way = WayBetween(bone.partner_above, bone.partner);
    const KeysByPath& own = given[bone.partner];
    const auto is_passed_over = [&](const Step& step) {
      return step.node != bone.partner && given[step.node] != KeysByPath{};
    };
    if (rigs_.leads[bone.node] != kNone) {
      led.push_back(bone.node);
    } else if (bone.travels && std::ranges::any_of(way, is_passed_over)) {
      travellers.push_back(bone.node);
    } else if (own[Channel::kTranslation] != nullptr && std::ranges::none_of(way, &Step::is_up)) {
      add(Channel::kTranslation, Translation(bone, *own[Channel::kTranslation]));
    }
    if (std::optional<Keys> keys = Rotation(bone, way, given); keys.has_value())
      add(Channel::kRotation, *std::move(keys));
    if (own[Channel::kScale] != nullptr) add(Channel::kScale, Scale(bone, *own[Channel::kScale]));
    for (const Channel& channel : std::span(translated.channels).subspan(known))
      SM_RETURN_IF_ERROR(Ask(allowance, 1000 + kBytesPerKeyValue * channel.keys.values.size()));
    SM_RETURN_IF_ERROR(CheckStop(stop));
  }
  SM_RETURN_IF_ERROR(AddTravels(travellers, clip, allowance, stop, translated));
  SM_RETURN_IF_ERROR(AddTravels(led, clip, allowance, stop, translated));
  return translated;
}

}  // namespace smoothmap
