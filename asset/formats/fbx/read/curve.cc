#include "asset/formats/fbx/read/curve.h"

#include <algorithm>
#include <bit>

#include "asset/formats/fbx/conventions.h"
#include "asset/scene/check.h"

namespace smoothmap::fbx {
namespace {

using Key = Curve::Key;

// Four numbers a key: two slopes, two reaches in ten-thousandths, and one that is not used. Of a
// key by tension, they are its tension, continuity and bias.
using KeyData = std::array<uint32_t, 4>;

float FloatOf(double value) { return std::abs(value) < 1e30 ? static_cast<float>(value) : 0; }
double RealOf(uint32_t bits) { return FloatOf(std::bit_cast<float>(bits)); }

double Secant(const Key& a, const Key& b) {
  return b.time > a.time ? (b.value - a.value) / (b.time - a.time) : 0;
}

// Files do not store the slope of an automatic key.
double AutomaticSlope(std::span<const Key> keys, size_t k) {
  const Key& key = keys[k];
  const Key& before = keys[k > 0 ? k - 1 : k];
  const Key& after = keys[std::min(k + 1, keys.size() - 1)];
  const bool is_inner = k > 0 && k + 1 < keys.size();
  const double left = Secant(before, key);
  const double right = Secant(key, after);
  double slope = Secant(before, after);
  if ((key.flags & kClamped) != 0 && is_inner && (left == 0 || right == 0)) return 0;
  if ((key.flags & kIgnoresTime) == 0 && after.time > before.time && is_inner)
    slope =
        (slope + std::lerp(left, right, (key.time - before.time) / (after.time - before.time))) / 2;
  if ((key.flags & kNeverOvershoots) == 0) return slope;
  if (!(left * right > 0)) return 0;
  return std::copysign(std::min({std::abs(slope), std::abs(left) / before.reaches[1],
                                 std::abs(right) / key.reaches[0]}),
                       slope);
}

// Before and after a key, by Kochanek and Bartels (1984).
std::array<double, 2> SlopesByTension(std::span<const Key> keys, size_t k, const KeyData& data) {
  const Key& before = keys[k > 0 ? k - 1 : k];
  const Key& after = keys[std::min(k + 1, keys.size() - 1)];
  if (!(after.time > before.time)) return {0, 0};
  const double continuity = RealOf(data[1]);
  const double bias = RealOf(data[2]);
  const double scale = (1 - RealOf(data[0])) / (after.time - before.time);
  const double left = scale * (1 + bias) * (keys[k].value - before.value);
  const double right = scale * (1 - bias) * (after.value - keys[k].value);
  return {(1 - continuity) * left + (1 + continuity) * right,
          (1 + continuity) * left + (1 - continuity) * right};
}

void SetSlopes(std::span<Key> keys, std::span<const KeyData> data) {
  for (size_t k = 0; k < keys.size(); ++k) {
    Key& key = keys[k];
    key.slopes = {FloatOf(RealOf(data[k][0])), FloatOf(RealOf(data[k][1]))};
    const auto reach = [&](uint32_t shift) {
      return std::clamp(static_cast<float>(data[k][2] >> shift & 0xffffU) / 1e4F, 1e-4F, 1.0F);
    };
    if ((key.flags & kWeightedAfter) != 0) key.reaches[0] = reach(0);
    if ((key.flags & kWeightedBeforeTheNext) != 0) key.reaches[1] = reach(16);
  }
  for (size_t k = 0; k < keys.size(); ++k) {
    const uint32_t flags = keys[k].flags;
    if ((flags & kCurved) == 0 || (flags & kGiven) != 0 || (flags & (kAutomatic | kByTension)) == 0)
      continue;
    const double automatic = AutomaticSlope(keys, k);
    const std::array<double, 2> slopes = (flags & kByTension) != 0
                                             ? SlopesByTension(keys, k, data[k])
                                             : std::array{automatic, automatic};
    if (k > 0) keys[k - 1].slopes[1] = FloatOf(slopes[0]);
    keys[k].slopes[0] = FloatOf(slopes[1]);
  }
}

double Bezier(double a, double b, double c, double d, double t) {
  const double s = 1 - t;
  return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

}  // namespace

StatusOr<Curve> Curve::Of(const Object& object, Budget& budget) {
  const StoredArray* const stored = object["KeyTime"].array();
  SM_RETURN_IF_ERROR(CheckAtMost(stored == nullptr ? 0 : stored->count, kMaxCurveKeys, "keys"));
  SM_ASSIGN_OR_RETURN(const auto ticks, NumbersOf<int64_t>(object["KeyTime"], budget));
  SM_ASSIGN_OR_RETURN(const auto values, NumbersOf<double>(object["KeyValueFloat"], budget));
  // Runs of keys share their flags and data.
  SM_ASSIGN_OR_RETURN(const auto runs, NumbersOf<int64_t>(object["KeyAttrRefCount"], budget));
  SM_ASSIGN_OR_RETURN(const auto flags, NumbersOf<int64_t>(object["KeyAttrFlags"], budget));
  SM_ASSIGN_OR_RETURN(const auto bits, FloatBitsOf(object["KeyAttrDataFloat"], budget));
  if (ticks.size() != values.size())
    return InvalidArgument("it has {} times, but {} values", ticks.size(), values.size());
  SM_RETURN_IF_ERROR(budget.Pay((sizeof(Key) + sizeof(KeyData)) * ticks.size() + object.Price()));
  Curve curve;
  curve.keys_.reserve(ticks.size());
  std::vector<KeyData> data(ticks.size());
  size_t run = 0;
  int64_t used = 0;
  for (size_t k = 0; k < ticks.size(); ++k) {
    if (!(std::abs(values[k]) < 1e30))
      return InvalidArgument("the value of key {} is not finite", k);
    if (k > 0 && ticks[k] < ticks[k - 1])
      return InvalidArgument("key {} comes before key {}", k, k - 1);
    for (; run + 1 < runs.size() && used >= runs[run]; used = 0) ++run;
    ++used;
    curve.keys_.push_back({static_cast<double>(ticks[k]) / kTicksPerSecond, values[k],
                           run < flags.size() ? static_cast<uint32_t>(flags[run]) : kStraight});
    if (4 * run + 4 <= bits.size()) std::copy_n(&bits[4 * run], 4, data[k].begin());
  }
  SetSlopes(curve.keys_, data);
  return curve;
}

double Curve::At(double time) const {
  const auto next = std::ranges::upper_bound(keys_, time, {}, &Key::time);
  if (next == keys_.begin()) return next->value;
  const Key& key = *(next - 1);
  if (next == keys_.end() || time == key.time) return key.value;
  if ((key.flags & kHolds) != 0) return (key.flags & kHoldsTheNext) != 0 ? next->value : key.value;
  const double span = next->time - key.time;
  double t = (time - key.time) / span;
  if ((key.flags & kCurved) == 0) return std::lerp(key.value, next->value, t);
  if ((key.flags & (kWeightedAfter | kWeightedBeforeTheNext)) != 0) {
    std::array<double, 2> bounds = {0, 1};
    for (int round = 0; round < 30; ++round) {
      const double middle = (bounds[0] + bounds[1]) / 2;
      bounds[Bezier(0, key.reaches[0], 1 - key.reaches[1], 1, middle) < t ? 0 : 1] = middle;
    }
    t = bounds[0];
  }
  return Bezier(key.value, key.value + span * key.reaches[0] * key.slopes[0],
                next->value - span * key.reaches[1] * key.slopes[1], next->value, t);
}

}  // namespace smoothmap::fbx
