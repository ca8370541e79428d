#pragma once

#include "transfer/body/outline.h"
#include "transfer/body/solid.h"

namespace smoothmap {

// A character as a solid with a skin. If it stands, y is up, it faces +z, and x = 0 mirrors it.
struct Body {
  Eigen::Affine3d from_given;
  Eigen::AlignedBox3d box;
  Solid solid;
  std::vector<SkinSample> skin;  // what shows, facing out; any first few are spread evenly

  static constexpr size_t kSamples = 8000;
  static constexpr size_t kFewestSamples = 1000;

  // None if next to nothing of it shows.
  static StatusOr<std::optional<Body>> Of(const Outline& outline, const StopCheck& stop,
                                          Solid::Openings openings = Solid::Openings::kCapped);

  // `turn` takes axes to axes.
  Body Turned(const Eigen::Matrix3d& turn) const;

  double HeightOf(const Vec3& place) const { return place.y() - box.min().y(); }
  std::span<const SkinSample> First(size_t count) const {
    return std::span(skin).first(std::min(count, skin.size()));
  }
};

// A turn about y by so many right angles.
Eigen::Matrix3d QuarterTurns(int count);

}  // namespace smoothmap
