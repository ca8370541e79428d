// The end of a fit, at full resolution and in time linear in the meshes' size.
#pragma once

#include <span>
#include <vector>

#include "core/surface/shape/shape.h"

namespace smoothmap {

// A point of the template, and the place that it must reach.
struct Pin {
  FacePoint point;
  Vec3 goal;
};

// A bent template that lies close to the scan, in the scan's coordinates.
struct Draped {
  std::vector<Vec3> positions;
  std::vector<float> trust;  // from 0, where it is free, to 1, where the scan holds it
  PointMap map;              // needs only vertices, and gets points
};

// Draws the held vertices onto the scan's faces, along its normals, and lets the others follow.
// Meets each pin exactly, by a smooth bump several times as wide as its miss. `unit` is the fit's.
Status Snap(const Shape& rest, const Surface& scan, const std::vector<bool>& scan_left_out,
            std::span<const Pin> pins, double unit, Draped& draped);

// Moves each match along `to` to the point nearest to its own place.
void SlideMatches(std::span<const Vec3> places, const Surface& to, PointMap& map);

}  // namespace smoothmap
