#include <algorithm>
#include <bit>

#include "asset/formats/fbx/conventions.h"
#include "asset/formats/fbx/sampling.h"
#include "asset/formats/fbx/write/writing.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// Straight keys are what all programs read alike, so a step gets a key just before it.
std::vector<double> KeyTimesOf(const Keys& keys) {
  constexpr double kInstant = 1e-3;
  std::vector<double> times;
  if (keys.times.front() > 0) times.push_back(0);  // or some would start the clip at its first key
  for (const double time : keys.times) {
    if (keys.interpolation == Interpolation::kStep && !times.empty() &&
        time - kInstant > times.back())
      times.push_back(time - kInstant);
    times.push_back(time);
  }
  return times;
}

struct Curves {
  std::vector<int64_t> ticks;
  std::array<std::vector<float>, 3> values;

  void Add(double time, const Vec3& value) {
    if (!ticks.empty() && TicksOf(time) <= ticks.back()) return;
    ticks.push_back(TicksOf(time));
    for (int c = 0; c < 3; ++c)
      values[c].push_back(static_cast<float>(std::clamp(value[c], -1e30, 1e30)));
  }
};

// Columns from `first` on, times `factor`.
StatusOr<Curves> StraightCurves(const Keys& keys, size_t first, size_t count, double factor,
                                const StopCheck& stop) {
  constexpr double kTolerance = 1e-3;
  const auto at = [&](double time) {
    Vec3 value = Vec3::Zero();
    for (size_t c = 0; c < count; ++c) value[c] = factor * keys.At(time, first + c);
    return value;
  };
  const auto fits = [&](const Vec3& a, const Vec3& b, double share, const Vec3& between) {
    return !(((1 - share) * a + share * b - between).norm() >
             kTolerance * std::max(a.norm(), b.norm()) + 1e-9);
  };
  Curves curves;
  SM_RETURN_IF_ERROR(
      SampleFinely(KeyTimesOf(keys), keys.interpolation == Interpolation::kCubic ? 0 : INFINITY, at,
                   fits, [&](double time, const Vec3& value) {
                     curves.Add(time, value);
                     return curves.ticks.size() % 4096 == 0 ? CheckStop(stop) : OkStatus();
                   }));
  return curves;
}

// Some programs blend the angles, and some turn the keys back into quaternions and blend those by
// their parts. Short steps suit both.
StatusOr<Curves> EulerCurves(const Keys& keys, const Vec3& rest, const StopCheck& stop) {
  constexpr double kTolerance = 2e-3;
  constexpr double kLongestStep = 20 * kDegree;
  using Turn = Eigen::Quaterniond;
  Vec3 last = rest;
  const auto fits = [&](const Turn& a, const Turn& b, double share, const Turn& between) {
    const Vec3 start = ToEuler(a, last);
    return !(a.angularDistance(b) > kLongestStep) &&
           !(FromEuler((1 - share) * start + share * ToEuler(b, start)).angularDistance(between) >
             kTolerance);
  };
  Curves curves;
  SM_RETURN_IF_ERROR(SampleFinely(
      KeyTimesOf(keys), 0, [&](double time) { return keys.RotationAt(time); }, fits,
      [&](double time, const Turn& turn) {
        curves.Add(time, last = ToEuler(turn, last));
        return curves.ticks.size() % 4096 == 0 ? CheckStop(stop) : OkStatus();
      }));
  return curves;
}

void WriteCurves(const Curves& curves, Channel::Path path, int64_t owner, int64_t layer,
                 Writing& writing) {
  constexpr std::array<std::string_view, 4> kLabels = {"T", "R", "S", "DeformPercent"};
  constexpr uint32_t kThirds = 0x0d05'0d05;  // the reaches of two handles
  const std::vector<std::string_view> parts =
      path == Channel::kWeights ? std::vector<std::string_view>{"d|DeformPercent"}
                                : std::vector<std::string_view>{"d|X", "d|Y", "d|Z"};
  Stream& out = writing.objects;
  const int64_t node = [&] {
    const auto object = writing.Open("AnimationCurveNode", "AnimCurveNode", kLabels[path], "");
    const auto properties = out.Open("Properties70");
    for (size_t c = 0; c < parts.size(); ++c)
      out.Property(parts[c], "Number", "A", double{curves.values[c][0]});
    return object.id;
  }();
  writing.Connect(node, layer);
  writing.Connect(node, owner, kPathProperties[path]);
  for (size_t c = 0; c < parts.size(); ++c) {
    const auto curve = writing.Open("AnimationCurve", "AnimCurve", "", "");
    out.Add("Default", double{curves.values[c][0]});
    out.Add("KeyVer", 4008);
    out.Add("KeyTime", curves.ticks);
    out.Add("KeyValueFloat", curves.values[c]);
    out.Add("KeyAttrFlags", std::vector<int32_t>{kStraight});
    out.Add("KeyAttrDataFloat", std::vector<float>{0, 0, std::bit_cast<float>(kThirds), 0});
    out.Add("KeyAttrRefCount", std::vector<int32_t>{static_cast<int32_t>(curves.ticks.size())});
    writing.Connect(curve.id, node, parts[c]);
  }
}

Status WriteChannel(const Channel& channel, int64_t layer, Writing& writing) {
  const Keys& keys = channel.keys;
  if (channel.moves_node()) {
    const Vec3 rest = ToEuler(writing.scene.nodes[channel.node].transform.rotation);
    SM_ASSIGN_OR_RETURN(const Curves curves, channel.path == Channel::kRotation
                                                 ? EulerCurves(keys, rest, writing.stop)
                                                 : StraightCurves(keys, 0, 3, 1, writing.stop));
    WriteCurves(curves, channel.path, writing.models[channel.node], layer, writing);
    return CheckStop(writing.stop);
  }
  const std::vector<int64_t>& shapes = writing.shape_channels[channel.node];
  for (size_t t = 0; t < shapes.size(); ++t) {
    SM_ASSIGN_OR_RETURN(const Curves curves, StraightCurves(keys, t, 1, 100, writing.stop));
    WriteCurves(curves, channel.path, shapes[t], layer, writing);
    SM_RETURN_IF_ERROR(CheckStop(writing.stop));
  }
  return OkStatus();
}

}  // namespace

Vec3 ToEuler(const Eigen::Quaterniond& turn, const Vec3& near) {
  const Eigen::Matrix3d m = turn.normalized().matrix();
  const double level = std::hypot(m(0, 0), m(1, 0));
  Vec3 angles(std::atan2(m(2, 1), m(2, 2)), std::atan2(-m(2, 0), level),
              std::atan2(m(1, 0), m(0, 0)));
  if (level < 1e-6) {  // x and z turn about one line, so z may stay
    angles[2] = kDegree * near[2];
    angles[0] = std::atan2(-m(1, 2), m(1, 1)) - std::copysign(1.0, m(2, 0)) * angles[2];
  }
  const auto unwound = [&](const Vec3& degrees) -> Vec3 {
    return degrees + 360 * ((near - degrees) / 360).array().round().matrix();
  };
  const Vec3 first = unwound(angles / kDegree);
  const Vec3 second = unwound({first[0] + 180, 180 - first[1], first[2] + 180});
  return (first - near).lpNorm<1>() <= (second - near).lpNorm<1>() ? first : second;
}

int64_t TicksOf(double seconds) {
  return std::llround(std::clamp(seconds, -1e8, 1e8) * kTicksPerSecond);
}

double LengthOf(const Animation& clip) {
  double length = 0;
  for (const Channel& channel : clip.channels)
    length = std::max<double>(length, channel.keys.times.back());
  return length;
}

Status WriteClip(const Animation& clip, Writing& writing) {
  Stream& out = writing.objects;
  const int64_t stack = [&] {
    const std::string name =
        clip.name.empty() ? fmt::format("clip{}", writing.counts["AnimationStack"]) : clip.name;
    const auto object = writing.Open("AnimationStack", "AnimStack", name, "");
    const auto properties = out.Open("Properties70");
    for (const char* key : {"LocalStop", "ReferenceStop"})
      out.Property(key, "KTime", "", TicksOf(LengthOf(clip)));
    return object.id;
  }();
  const int64_t layer = writing.Open("AnimationLayer", "AnimLayer", "BaseLayer", "").id;
  writing.Connect(layer, stack);
  for (const Channel& channel : clip.channels) {
    if (channel.path != Channel::kOther && writing.models[channel.node] != 0) {
      SM_RETURN_IF_ERROR(WriteChannel(channel, layer, writing));
    } else {
      writing.notes.Add(
          "of the animation {}, FBX holds only what moves the nodes and shapes that are shown",
          Quoted(clip.name));
    }
  }
  return OkStatus();
}

}  // namespace smoothmap::fbx
