// One "AnimationStack": what its layers together do to each property.
#pragma once

#include <absl/container/node_hash_map.h>

#include "asset/formats/fbx/read/curve.h"
#include "asset/scene/notes.h"

namespace smoothmap::fbx {

class Take {
 public:
  struct Layer {
    bool is_base;
    bool adds;
    bool composes_turns;     // else it adds angles
    bool multiplies_scales;  // else it adds them
    double weight;
    const Curve* weight_curve = nullptr;  // in percent

    double WeightAt(double time) const;
  };

  // What one layer says of one property. A single number is the first of three.
  struct Track {
    const Layer* layer;
    std::array<const Curve*, 3> curves = {};
    std::array<std::optional<double>, 3> constants = {};

    Vec3 At(double time, const Vec3& rest) const;
  };
  using Tracks = std::vector<Track>;  // from the lowest layer up

  Status Read(const Object& stack, Budget& budget, Notes& notes);

  double start() const { return start_; }
  double end() const { return end_; }
  // Null if it is not animated.
  const Tracks* Find(const Object* object, std::string_view property) const;
  // In no fixed order.
  const auto& all() const { return tracks_; }

  static Vec3 ValueAt(const Tracks& tracks, double time, const Vec3& rest, bool is_scale);
  static Eigen::Quaterniond TurnAt(const Tracks& tracks, double time, const Vec3& rest,
                                   int64_t order);

 private:
  StatusOr<const Curve*> CurveOf(const Object& object, Budget& budget, Notes& notes);
  Status ReadLayer(const Object& object, Budget& budget, Notes& notes);
  StatusOr<Track> ReadTrack(const Object& node, Budget& budget, Notes& notes);

  double start_ = 0;
  double end_ = 0;
  std::deque<Layer> layers_;
  absl::node_hash_map<const Object*, Curve> curves_;
  absl::flat_hash_map<std::pair<const Object*, std::string_view>, Tracks> tracks_;
};

}  // namespace smoothmap::fbx
