// Bodies and things in one piece, as a scanner gives them. They stand along y and face +z.
#pragma once

#include "core/numeric/dense/geometry.h"
#include "smoothmap/mesh.h"

namespace smoothmap::test {

struct Manikin {
  Vec3 elbow;  // of the arm at +x; the other is stretched out
  Vec3 hand;

  static Manikin Spread() { return {{0.42, 0.42, 0}, {0.72, 0.36, 0}}; }
  static Manikin WithAHandOnItsHip() { return {{0.36, 0.24, 0}, {0.14, 0.02, 0.02}}; }

  Mesh Scanned(double spacing = 0.022) const;
  // Whether a place is that arm's, from the elbow on.
  bool IsOnForearm(const Vec3& place) const;
};

// With its handle at x > 0.45.
Mesh Mug(double height, double handle_thickness);
// A block of rods, with about 2 cells³ handles.
Mesh Lattice(int cells);

}  // namespace smoothmap::test
