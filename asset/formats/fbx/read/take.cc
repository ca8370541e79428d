#include "asset/formats/fbx/read/take.h"

#include "asset/formats/fbx/conventions.h"

namespace smoothmap::fbx {

double Take::Layer::WeightAt(double time) const {
  return std::clamp((weight_curve == nullptr ? weight : weight_curve->At(time)) / 100, 0.0, 1.0);
}

Vec3 Take::Track::At(double time, const Vec3& rest) const {
  Vec3 value;
  for (int c = 0; c < 3; ++c)
    value[c] = curves[c] != nullptr ? curves[c]->At(time) : constants[c].value_or(rest[c]);
  return value;
}

const Take::Tracks* Take::Find(const Object* object, std::string_view property) const {
  const auto found = tracks_.find(std::pair(object, property));
  return found == tracks_.end() ? nullptr : &found->second;
}

Vec3 Take::ValueAt(const Tracks& tracks, double time, const Vec3& rest, bool is_scale) {
  Vec3 value = rest;
  for (const Track& track : tracks) {
    const Layer& layer = *track.layer;
    const double weight = layer.is_base ? 1 : layer.WeightAt(time);
    if (!layer.adds) {
      value = (1 - weight) * value + weight * track.At(time, value);
    } else if (is_scale && layer.multiplies_scales) {
      value.array() *= track.At(time, Vec3::Ones()).array().unaryExpr([&](double s) {
        return std::copysign(std::pow(std::abs(s), weight), s);
      });
    } else {
      value += weight * track.At(time, Vec3::Zero());
    }
  }
  return value;
}

Eigen::Quaterniond Take::TurnAt(const Tracks& tracks, double time, const Vec3& rest,
                                int64_t order) {
  const auto composes = [](const Track& track) {
    return !track.layer->is_base && track.layer->composes_turns;
  };
  if (std::ranges::none_of(tracks, composes))
    return FromEuler(ValueAt(tracks, time, rest, false), order);
  Eigen::Quaterniond turn = FromEuler(rest, order);
  for (const Track& track : tracks) {
    const Layer& layer = *track.layer;
    const double weight = layer.is_base ? 1 : layer.WeightAt(time);
    const Eigen::Quaterniond own =
        FromEuler(track.At(time, layer.adds ? Vec3::Zero() : rest), order);
    turn = layer.adds ? turn * Eigen::Quaterniond::Identity().slerp(weight, own)
                      : turn.slerp(weight, own);
  }
  return turn;
}

// Null for one without keys.
StatusOr<const Curve*> Take::CurveOf(const Object& object, Budget& budget, Notes& notes) {
  if (!curves_.contains(&object)) {
    StatusOr<Curve> curve = Curve::Of(object, budget);
    if (!curve.ok()) return At(object.Title(), curve.status());
    curves_[&object] = *std::move(curve);
    for (const char* side : {"Pre-Extrapolation", "Post-Extrapolation"}) {
      const Record& type = object[side]["Type"];
      if (type.exists() && type.Whole(0, 'C') != 'C' && type.Text() != "C")
        notes.Add(
            "curves that repeat or run on beyond their keys are read as standing still there");
    }
  }
  const Curve& curve = curves_[&object];
  return curve.keys().empty() ? nullptr : &curve;
}

StatusOr<Take::Track> Take::ReadTrack(const Object& node, Budget& budget, Notes& notes) {
  constexpr std::array<std::string_view, 3> kAxes = {"d|X", "d|Y", "d|Z"};
  SM_RETURN_IF_ERROR(budget.Pay(node.Price() + (2 * sizeof(Track) + 64) * node.owners.size()));
  Track track{&layers_.back()};
  for (size_t c = 0; c < 3; ++c) {
    const double given =
        node.properties.Real(kAxes[c], c == 0 ? node.properties.Real("d|DeformPercent", NAN) : NAN);
    if (std::abs(given) < 1e30) track.constants[c] = given;
  }
  for (const auto& [part, property] : node.parts) {
    if (part->kind != "AnimationCurve") continue;
    SM_ASSIGN_OR_RETURN(track.curves[(std::ranges::find(kAxes, property) - kAxes.begin()) % 3],
                        CurveOf(*part, budget, notes));
  }
  return track;
}

Status Take::ReadLayer(const Object& object, Budget& budget, Notes& notes) {
  SM_RETURN_IF_ERROR(budget.Pay(sizeof(Layer) + object.Price()));
  const Properties& properties = object.properties;
  const bool is_base = layers_.empty();
  const double weight = properties.Real("Weight", 100);
  layers_.push_back({is_base, !is_base && properties.Whole("BlendMode", 0) == 0,
                     properties.Whole("RotationAccumulationMode", 0) == 0,
                     properties.Whole("ScaleAccumulationMode", 0) == 0,
                     std::isfinite(weight) ? weight : 100});
  for (const auto& [node, property] : object.parts) {
    if (node->kind != "AnimationCurveNode") continue;
    SM_ASSIGN_OR_RETURN(const Track track, ReadTrack(*node, budget, notes));
    if (property == "Weight") layers_.back().weight_curve = track.curves[0];
    for (const auto& [owner, driven] : node->owners) {
      if (property.empty() && !driven.empty() && owner->kind != "AnimationLayer")
        tracks_[std::pair(owner, driven)].push_back(track);
    }
  }
  return OkStatus();
}

Status Take::Read(const Object& stack, Budget& budget, Notes& notes) {
  const std::vector<const Object*> layers = stack.PartsOf("AnimationLayer");
  const auto is_solo = [](const Object* layer) { return layer->properties.Whole("Solo", 0) != 0; };
  for (const Object* layer : layers) SM_RETURN_IF_ERROR(budget.Pay(layer->Price()));
  const bool has_solo = std::ranges::any_of(layers, is_solo);
  for (const Object* layer : layers) {
    if (layer->properties.Whole("Mute", 0) == 0 &&
        (!has_solo || is_solo(layer) || layer == layers[0]))
      SM_RETURN_IF_ERROR(ReadLayer(*layer, budget, notes));
  }
  start_ = static_cast<double>(stack.properties.Whole("LocalStart", 0)) / kTicksPerSecond;
  end_ = static_cast<double>(stack.properties.Whole("LocalStop", 0)) / kTicksPerSecond;
  if (end_ > start_) return OkStatus();
  start_ = INFINITY;
  end_ = -start_;
  for (const auto& [object, curve] : curves_) {
    if (curve.keys().empty()) continue;
    start_ = std::min(start_, curve.keys().front().time);
    end_ = std::max(end_, curve.keys().back().time);
  }
  if (start_ > end_) start_ = end_ = 0;
  return OkStatus();
}

}  // namespace smoothmap::fbx
