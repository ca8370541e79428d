#include <set>

#include "asset/formats/fbx/read/reading.h"
#include "asset/formats/fbx/read/take.h"
#include "asset/formats/fbx/sampling.h"

namespace smoothmap::fbx {
namespace {

constexpr double kMaxClipSeconds = 24 * 3600;
// How far straight keys may stray from the curves: in radians, in scale and weight, and as a share
// of the way that a node travels or of its distance from its parent.
constexpr double kTolerance = 1e-3;

using DialTracks = std::array<const Take::Tracks*, kDialCount>;

class MomentOfATake final : public Moment {
 public:
  MomentOfATake(std::span<const Model> models, std::span<const DialTracks> tracks, double time)
      : Moment(models), tracks_(tracks), time_(time) {}

 private:
  Vec3 ValueOf(uint32_t model, Dial dial) const override {
    const Take::Tracks* const own = tracks_[model][dial];
    const Vec3& rest = models_[model].rest[dial];
    return own == nullptr ? rest : Take::ValueAt(*own, time_, rest, dial == kSize);
  }
  Eigen::Quaterniond TurnOf(uint32_t model) const override {
    const Take::Tracks* const own = tracks_[model][kTurn];
    return own == nullptr
               ? Moment::TurnOf(model)
               : Take::TurnAt(*own, time_, models_[model].rest[kTurn], models_[model].order);
  }

  std::span<const DialTracks> tracks_;
  double time_;
};

// What one channel depends on.
struct Causes {
  std::vector<const Curve*> curves;
  size_t track_count = 0;
  size_t price = 0;  // of a sample

  void Add(const Take::Tracks* tracks) {
    price += 1;
    for (size_t t = 0; tracks != nullptr && t < tracks->size(); ++t, ++track_count, price += 4) {
      const Take::Track& track = (*tracks)[t];
      for (const Curve* curve :
           {track.curves[0], track.curves[1], track.curves[2], track.layer->weight_curve}) {
        if (curve != nullptr) curves.push_back(curve);
      }
    }
  }

  bool AllStep() const {
    return std::ranges::all_of(curves, [](const Curve* curve) {
      return std::all_of(curve->keys().begin(), curve->keys().end() - 1, [](const Curve::Key& key) {
        return (key.flags & (kHolds | kHoldsTheNext)) == kHolds;
      });
    });
  }
};

class ClipSampler {
 public:
  ClipSampler(const Take& take, Reading& reading) : take_(take), reading_(reading) {
    for (const Model& model : reading.models) {
      DialTracks& own = tracks_.emplace_back();
      for (size_t dial = 0; dial < kDialCount; ++dial)
        own[dial] = take.Find(model.object, kDialNames[dial]);
    }
  }

  StatusOr<std::vector<Channel>> Channels() && {
    for (uint32_t m = 1; m < tracks_.size(); ++m) {
      SM_RETURN_IF_ERROR(AddTransform(m));
      SM_RETURN_IF_ERROR(AddWeights(reading_.models[m].node));
    }
    return std::move(channels_);
  }

 private:
  MomentOfATake At(double time) const { return {reading_.models, tracks_, time}; }

  // The keys within the take, and its ends. Among straight keys, a jump needs one on either side.
  StatusOr<std::vector<double>> TimesOf(const Causes& causes, bool steps) const {
    const double instant = 1e-4 + 2e-7 * (take_.end() - take_.start());
    std::vector<double> times = {take_.start(), take_.end()};
    for (const Curve* curve : causes.curves) {
      const std::vector<Curve::Key>& keys = curve->keys();
      SM_RETURN_IF_ERROR(reading_.budget.Pay(sizeof(double) * keys.size()));
      for (size_t k = 0; k < keys.size(); ++k) {
        times.push_back(keys[k].time);
        if (steps || k + 1 == keys.size() || (keys[k].flags & kHolds) == 0 ||
            keys[k].value == keys[k + 1].value)
          continue;
        times.push_back((keys[k].flags & kHoldsTheNext) != 0 ? keys[k].time + instant
                                                             : keys[k + 1].time - instant);
      }
    }
    std::erase_if(times, [&](double time) { return time < take_.start() || time > take_.end(); });
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
  }

  template <typename Value, typename ValueAt, typename Fits>
  Status AddChannel(uint32_t node, Channel::Path path, const Causes& causes,
                    const ValueAt& value_at, const Fits& fits) {
    // Keys this close are baked frames. What their curves do between them was never seen.
    constexpr double kFrame = 1.01 / 24;
    SM_RETURN_IF_ERROR(reading_.budget.Pay(causes.price));
    if (causes.track_count == 0) return OkStatus();
    const bool steps = !causes.curves.empty() && causes.AllStep();
    SM_ASSIGN_OR_RETURN(const std::vector<double> times, TimesOf(causes, steps));
    Keys keys{steps ? Interpolation::kStep : Interpolation::kLinear, {}, {}};
    const auto keep = [&](double time, const Value& value) -> Status {
      SM_RETURN_IF_ERROR(reading_.budget.Pay(causes.price + 8 * (1 + value.size())));
      if (!(value.array().abs() < 1e30).all())
        return InvalidArgument("it takes the node {} past all bounds",
                               Listed({&reading_.scene.nodes[node].name, 1}));
      const auto rounded = static_cast<float>(time - take_.start());
      if (!keys.times.empty() && keys.times.back() == rounded) {
        keys.values.resize(keys.values.size() - value.size());
      } else {
        keys.times.push_back(rounded);
      }
      for (const double number : value) keys.values.push_back(static_cast<float>(number));
      return OkStatus();
    };
    SM_RETURN_IF_ERROR(SampleFinely(times, steps ? INFINITY : kFrame, value_at, fits, keep));
    for (size_t i = 4; path == Channel::kRotation && i < keys.values.size(); i += 4) {
      auto turn = Eigen::Vector4f::Map(&keys.values[i]);
      if (turn.dot(Eigen::Vector4f::Map(&keys.values[i - 4])) < 0) turn *= -1;
    }
    channels_.push_back({node, path, std::move(keys), {}});
    return reading_.budget.Pay(2 * sizeof(Channel));
  }

  // `least_size` is what the tolerance is a share of, if the values are smaller.
  template <typename Value, typename ValueAt>
  Status AddStraight(uint32_t node, Channel::Path path, const Causes& causes, double least_size,
                     const ValueAt& value_at) {
    return AddChannel<Value>(
        node, path, causes, value_at,
        [&](const Value& a, const Value& b, double share, const Value& between) {
          const double size =
              std::max(least_size, std::min((b - a).norm() * 30, std::max(a.norm(), b.norm())));
          return !(((1 - share) * a + share * b - between).norm() > kTolerance * size);
        });
  }

  Status AddTransform(uint32_t m) {
    const Model& model = reading_.models[m];
    const DialTracks& own = tracks_[m];
    Causes turning;
    for (const Dial dial : {kTurn, kPreTurn, kPostTurn}) turning.Add(own[dial]);
    Causes shifting;
    for (const Dial dial : {kTurnOffset, kTurnPivot, kSizeOffset, kSizePivot})
      shifting.Add(own[dial]);
    if (model.has_pivots() || shifting.track_count > 0) {
      for (const Dial dial : {kTurn, kPreTurn, kPostTurn, kSize}) shifting.Add(own[dial]);
    }
    shifting.Add(own[kShift]);
    SM_RETURN_IF_ERROR(AddStraight<Vec3>(model.unscaler == kNone ? model.node : model.unscaler,
                                         Channel::kTranslation, shifting, 1e-6,
                                         [&](double time) { return At(time).Translation(m); }));
    using Coefficients = Eigen::Vector4d;
    SM_RETURN_IF_ERROR(AddChannel<Coefficients>(
        model.node, Channel::kRotation, turning,
        [&](double time) -> Coefficients { return At(time).Rotation(m).coeffs(); },
        [](const Coefficients& a, const Coefficients& b, double share,
           const Coefficients& between) {
          return !(Eigen::Quaterniond(a)
                       .slerp(share, Eigen::Quaterniond(b))
                       .angularDistance(Eigen::Quaterniond(between)) > kTolerance);
        }));
    SM_RETURN_IF_ERROR(AddStraight<Vec3>(model.node, Channel::kScale, CausesOfScale(m), 1e-6,
                                         [&](double time) { return At(time).Scale(m); }));
    if (model.unscaler == kNone) return OkStatus();
    return AddStraight<Vec3>(model.unscaler, Channel::kScale, CausesOfScale(model.parent), 1e-6,
                             [&](double time) { return At(time).ScaleOfUnscaler(m); });
  }

  Causes CausesOfScale(uint32_t m) const {
    Causes causes;
    for (; reading_.models[m].unscaler != kNone; m = reading_.models[m].parent)
      causes.Add(tracks_[m][kSize]);
    causes.Add(tracks_[m][kSize]);
    if (reading_.models[m].inheritance == Model::kNotTheParentsOwn)
      causes.Add(tracks_[reading_.models[m].parent][kSize]);
    return causes;
  }

  Status AddWeights(uint32_t node) {
    const auto found = reading_.channels_of.find(node);
    if (found == reading_.channels_of.end()) return OkStatus();
    Causes causes;
    std::vector<std::pair<const ShapeChannel*, const Take::Tracks*>> driven;
    for (const ShapeChannel& channel : found->second) {
      const Take::Tracks* const tracks =
          take_.Find(channel.object, kPathProperties[Channel::kWeights]);
      causes.Add(tracks);
      if (tracks != nullptr) driven.emplace_back(&channel, tracks);
    }
    const std::vector<double> rest = reading_.scene.WeightsOf(node);
    return AddStraight<Eigen::VectorXd>(node, Channel::kWeights, causes, 1, [&](double time) {
      Eigen::VectorXd weights = Eigen::VectorXd::Map(rest.data(), std::ssize(rest));
      for (const auto& [channel, tracks] : driven)
        channel->SetWeights(
            Take::ValueAt(*tracks, time, Vec3::Constant(channel->percent), false)[0],
            {weights.data(), rest.size()});
      return weights;
    });
  }

  const Take& take_;
  Reading& reading_;
  std::vector<DialTracks> tracks_;  // by model
  std::vector<Channel> channels_;
};

// Exporters key much that never changes.
void NoteOtherProperties(const Take& take, Notes& notes) {
  const auto varies = [](const Take::Track& track) {
    return std::ranges::any_of(track.curves, [](const Curve* curve) {
      return curve != nullptr &&
             std::ranges::adjacent_find(curve->keys(), std::not_equal_to(), &Curve::Key::value) !=
                 curve->keys().end();
    });
  };
  std::set<std::string_view> others;
  for (const auto& [driven, tracks] : take.all()) {
    const bool is_read =
        driven.second == kPathProperties[Channel::kWeights] ||
        (driven.first->kind == "Model" && std::ranges::count(kDialNames, driven.second) > 0);
    if (!is_read && std::ranges::any_of(tracks, varies)) others.insert(driven.second);
  }
  if (!others.empty())
    notes.Add("the animation of {} is not read",
              Listed(std::vector<std::string>(others.begin(), others.end())));
}

bool IsEverUneven(const Take::Tracks& tracks, const Vec3& rest) {
  for (const Take::Track& track : tracks) {
    if (IsUneven(track.At(0, rest))) return true;
    for (const Curve* curve : track.curves) {
      for (size_t k = 0; curve != nullptr && k < curve->keys().size(); ++k) {
        if (IsUneven(track.At(curve->keys()[k].time, rest))) return true;
      }
    }
  }
  return false;
}

}  // namespace

Status ReadTakes(Reading& reading) {
  for (const Object& stack : reading.objects.all()) {
    if (stack.kind != "AnimationStack") continue;
    SM_RETURN_IF_ERROR(reading.budget.Pay(sizeof(DialTracks) * reading.models.size()));
    Take& take =
        reading.takes.emplace_back(std::piecewise_construct, std::tuple(&stack), std::tuple())
            .second;
    SM_RETURN_IF_ERROR(At(stack.Title(), take.Read(stack, reading.budget, reading.scene.notes)));
    if (take.end() - take.start() > kMaxClipSeconds)
      return InvalidArgument("{}: it lasts {:.0f} s, the limit is {}", stack.Title(),
                             take.end() - take.start(), kMaxClipSeconds);
    for (Model& model : reading.models) {
      const Take::Tracks* const tracks = take.Find(model.object, kDialNames[kSize]);
      Causes causes;
      causes.Add(tracks);
      for (const Curve* curve : causes.curves)
        SM_RETURN_IF_ERROR(reading.budget.Pay(curve->keys().size()));
      model.is_uneven =
          model.is_uneven || (tracks != nullptr && IsEverUneven(*tracks, model.rest[kSize]));
    }
  }
  return OkStatus();
}

Status SampleClips(Reading& reading) {
  for (const auto& [stack, take] : reading.takes) {
    StatusOr<std::vector<Channel>> channels = ClipSampler(take, reading).Channels();
    SM_RETURN_IF_ERROR(At(stack->Title(), channels.status()));
    NoteOtherProperties(take, reading.scene.notes);
    if (!channels->empty()) reading.scene.animations.push_back({stack->name, *std::move(channels)});
  }
  return OkStatus();
}

}  // namespace smoothmap::fbx
