// Where FBX puts a model, as glTF's transforms.
#pragma once

#include <absl/functional/function_ref.h>

#include "asset/formats/fbx/conventions.h"
#include "asset/formats/fbx/read/objects.h"

namespace smoothmap::fbx {

// The properties that place a model; the first three as in Channel::Path. With T, R and S for
// those, its matrix is T Roff Rp Rpre R Rpost⁻¹ Rp⁻¹ Soff Sp S Sp⁻¹.
enum Dial {
  kShift,
  kTurn,
  kSize,
  kTurnOffset,
  kTurnPivot,
  kSizeOffset,
  kSizePivot,
  kPreTurn,
  kPostTurn,
  kDialCount
};
inline constexpr std::array<std::string_view, kDialCount> kDialNames = {
    kPathProperties[0], kPathProperties[1], kPathProperties[2], "RotationOffset", "RotationPivot",
    "ScalingOffset",    "ScalingPivot",     "PreRotation",      "PostRotation"};

struct Model {
  // What it takes of its parent's scale: all, but along its own axes; all, as in glTF; or all but
  // the parent's own, which is Maya's segment scale compensation.
  enum Inheritance { kAlongItsOwnAxes, kAsAMatrix, kNotTheParentsOwn };

  const Object* object;
  uint32_t parent;  // a place in the list of models, or kNone
  std::array<Vec3, kDialCount> rest;
  int64_t order = 0;
  bool has_pre_turns = true;
  Inheritance inheritance = kAsAMatrix;
  bool is_uneven = false;  // whether the scale of its node ever differs by axis

  uint32_t node = kNone;
  // Under an uneven parent, only a further node can take that scale away before this one turns. It
  // then also holds the translation.
  uint32_t unscaler = kNone;

  // Refuses numbers that are not finite.
  static StatusOr<Model> Of(const Object& object, uint32_t parent);

  bool has_pivots() const;
  // What moves its mesh, but not its children.
  Eigen::Affine3d Geometric() const;
};

bool IsUneven(const Vec3& scale);

// The models at one time.
class Moment {
 public:
  virtual ~Moment() = default;
  // At rest.
  explicit Moment(std::span<const Model> models) : models_(models) {}

  Vec3 Translation(uint32_t model) const;
  Eigen::Quaterniond Rotation(uint32_t model) const;
  Vec3 Scale(uint32_t model) const;
  Vec3 ScaleOfUnscaler(uint32_t model) const;

 protected:
  virtual Vec3 ValueOf(uint32_t model, Dial dial) const { return models_[model].rest[dial]; }
  virtual Eigen::Quaterniond TurnOf(uint32_t model) const {
    return FromEuler(ValueOf(model, kTurn), models_[model].order);
  }

  std::span<const Model> models_;
};

}  // namespace smoothmap::fbx
