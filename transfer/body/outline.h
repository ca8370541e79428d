#pragma once

#include <optional>
#include <vector>

#include "core/base/stop.h"
#include "core/numeric/dense/geometry.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

inline Vec3 Mirrored(const Vec3& place) { return {-place.x(), place.y(), place.z()}; }

struct SkinSample {
  Vec3 place;
  Vec3 normal;
  FacePoint given;        // on the caller's triangles
  bool on_sheet = false;  // with air on both sides, as on a cape
};

// The faces of a character, without a floor or far props, in a box whose diagonal is 1.
struct Outline {
  Eigen::Affine3d from_given;
  std::vector<Vec3> positions;  // by the caller's vertices
  std::vector<Face> faces;
  std::vector<double> running_area;
  std::vector<uint32_t> given_face;
  std::vector<bool> turned;  // by the caller's triangle

  // The planes across each axis that mirror it best, and the share of it that they mirror. The
  // origin lies on all three.
  Vec3 symmetry;

  // None for a cloud.
  static StatusOr<std::optional<Outline>> Of(const Mesh& mesh, const StopCheck& stop);

  // `turn` takes axes to axes.
  Outline Turned(const Eigen::Matrix3d& turn) const;

  // Of an endless list, any first few of which are spread evenly by area.
  SkinSample Sample(size_t number) const;
};

}  // namespace smoothmap
