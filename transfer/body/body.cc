#include "transfer/body/body.h"

#include <numbers>

namespace smoothmap {

StatusOr<std::optional<Body>> Body::Of(const Outline& outline, const StopCheck& stop,
                                       Solid::Openings openings) {
  constexpr double kClear = 1.8 * Solid::kVoxel;  // of the wall that a sample lies in
  SM_ASSIGN_OR_RETURN(Solid solid, Solid::Of(outline.positions, outline.faces, openings, stop));
  Body body{outline.from_given, {}, std::move(solid), {}};
  for (const Face& face : outline.faces) {
    for (const uint32_t vertex : face) body.box.extend(outline.positions[vertex]);
  }
  for (size_t number = 0; number < 8 * kSamples && body.skin.size() < kSamples; ++number) {
    SkinSample sample = outline.Sample(number);
    const bool front = !body.solid.At(Vec3(sample.place + kClear * sample.normal)).inside();
    const bool back = !body.solid.At(Vec3(sample.place - kClear * sample.normal)).inside();
    if (!front) sample.normal = -sample.normal;
    sample.on_sheet = front && back;
    if (front || back) body.skin.push_back(sample);
  }
  if (body.skin.size() < kFewestSamples) return std::nullopt;
  return body;
}

Body Body::Turned(const Eigen::Matrix3d& turn) const {
  Body turned{turn * from_given, {}, solid.Turned(turn), skin};
  turned.box.extend(turn * box.min()).extend(turn * box.max());
  for (SkinSample& sample : turned.skin) {
    sample.place = turn * sample.place;
    sample.normal = turn * sample.normal;
  }
  return turned;
}

Eigen::Matrix3d QuarterTurns(int count) {
  return Eigen::AngleAxisd(count * std::numbers::pi / 2, Vec3::UnitY()).matrix().array().round();
}

}  // namespace smoothmap
