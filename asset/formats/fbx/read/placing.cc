#include "asset/formats/fbx/read/placing.h"

namespace smoothmap::fbx {
namespace {

// What is scaled to nothing stays so.
Vec3 Reciprocal(const Vec3& scale) {
  return scale.unaryExpr([](double value) { return std::abs(value) < 1e-12 ? 1 : 1 / value; });
}

}  // namespace

StatusOr<Model> Model::Of(const Object& object, uint32_t parent) {
  constexpr double kGreatest = 1e30;
  const Properties& properties = object.properties;
  Model model{&object, parent, {}};
  for (size_t dial = 0; dial < kDialCount; ++dial) {
    model.rest[dial] = properties.Vector(kDialNames[dial], Vec3::Constant(dial == kSize ? 1 : 0));
    if (!(model.rest[dial].array().abs() < kGreatest).all())
      return InvalidArgument("{}: its {} is not finite", object.Title(), kDialNames[dial]);
  }
  model.has_pre_turns = properties.Whole("RotationActive", 1) != 0 &&
                        properties.Whole("RotationSpaceForLimitOnly", 0) == 0;
  if (model.has_pre_turns) model.order = properties.Whole("RotationOrder", 0);
  if (const int64_t type = properties.Whole("InheritType", 0);
      parent != kNone && parent != 0 && (type == 0 || type == 2))
    model.inheritance = static_cast<Inheritance>(type);
  model.is_uneven = IsUneven(model.rest[kSize]);
  return model;
}

bool Model::has_pivots() const {
  return std::any_of(&rest[kTurnOffset], &rest[kPreTurn],
                     [](const Vec3& value) { return !value.isZero(0); });
}

Eigen::Affine3d Model::Geometric() const {
  const Properties& properties = object->properties;
  return Transform{properties.Vector("GeometricTranslation", Vec3::Zero()),
                   FromEuler(properties.Vector("GeometricRotation", Vec3::Zero())),
                   properties.Vector("GeometricScaling", Vec3::Ones()),
                   {}}
      .Matrix();
}

bool IsUneven(const Vec3& scale) {
  constexpr double kSame = 1e-4;
  return scale.maxCoeff() - scale.minCoeff() > kSame * scale.cwiseAbs().maxCoeff();
}

Vec3 Moment::Translation(uint32_t model) const {
  const auto value = [&](Dial dial) { return ValueOf(model, dial); };
  const Vec3 size_pivot = value(kSizePivot);
  Vec3 arm = value(kSizeOffset) - value(kTurnPivot);
  if (!size_pivot.isZero(0)) arm += size_pivot - value(kSize).cwiseProduct(size_pivot);
  if (!arm.isZero(0)) arm = Rotation(model) * arm;
  return value(kShift) + value(kTurnOffset) + value(kTurnPivot) + arm;
}

Eigen::Quaterniond Moment::Rotation(uint32_t model) const {
  if (!models_[model].has_pre_turns) return TurnOf(model);
  return FromEuler(ValueOf(model, kPreTurn)) * TurnOf(model) *
         FromEuler(ValueOf(model, kPostTurn)).conjugate();
}

Vec3 Moment::Scale(uint32_t model) const {
  const Model& own = models_[model];
  Vec3 scale = ValueOf(model, kSize);
  if (own.unscaler != kNone) scale.array() *= Scale(own.parent).array();
  if (own.inheritance == Model::kNotTheParentsOwn)
    scale.array() *= Reciprocal(ValueOf(own.parent, kSize)).array();
  return scale;
}

Vec3 Moment::ScaleOfUnscaler(uint32_t model) const {
  return Reciprocal(Scale(models_[model].parent));
}

}  // namespace smoothmap::fbx
