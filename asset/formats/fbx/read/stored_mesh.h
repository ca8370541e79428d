// One "Geometry" object in its own terms: control points, and polygons in the file's order.
#pragma once

#include "asset/formats/fbx/read/reading.h"

namespace smoothmap::fbx {

struct StoredMesh {
  // Its positions are the control points. Materials are places in the model's list. Polygons of
  // under three corners are still there.
  Geometry geometry;
  std::map<std::string, std::string> set_names;  // by attribute

  // Without a skin or shapes.
  static StatusOr<StoredMesh> Of(const Object& object, Budget& budget, Notes& notes);
};

}  // namespace smoothmap::fbx
