// What the geometry alone says of a mesh: which skin is in sight, and where that ends.
#pragma once

#include <optional>
#include <vector>

#include "core/numeric/search/triangle_index.h"
#include "transfer/face/sheet.h"

namespace smoothmap {

// A part that is nearly a sphere, or a good piece of one.
struct Ball {
  uint32_t part;
  Vec3 centre;
  double radius;
};
std::optional<Ball> BallOf(const Sheet& sheet, uint32_t part);

// A loop at which the skin goes out of sight, into a pocket or behind a ball, or has a hole.
struct Rim {
  std::vector<uint32_t> half_edges;  // of the faces in sight: clockwise, seen from outside
  uint32_t patch;
  Eigen::AlignedBox3d box;
  std::optional<Ball> ball;  // that fills it
};

struct Anatomy {
  Sheet sheet;
  TriangleIndex index;  // of its faces
  // By face: its stretch of skin in sight, or kNone. Only its own part and balls hide a face, so
  // that hair, lashes and glasses do not matter.
  std::vector<uint32_t> patch;
  std::vector<double> patch_areas;
  std::vector<Rim> rims;  // the largest first

  static StatusOr<Anatomy> Of(Sheet sheet, const StopCheck& stop);

  // Puts faces out of sight, and adds the rim around them in place of any that they touch.
  void Hide(std::span<const uint32_t> faces);

  // The faces that are reached from a rim without crossing its patch, within `reach` of its middle.
  // The search ends once it has `enough` area.
  std::vector<uint32_t> Behind(const Rim& rim, double reach, double enough = INFINITY) const;
};

}  // namespace smoothmap
