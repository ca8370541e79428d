// What moves the control points of one "Geometry" object.
#pragma once

#include "asset/formats/fbx/read/reading.h"

namespace smoothmap::fbx {

struct Deformers {
  struct Shape {
    std::string name;
    SparseRows offsets;
    bool is_in_between;
    std::vector<float> shares;  // of each offset that counts, if Blender gave them
  };

  Skin skin;
  std::vector<std::vector<Influence>> influences;  // by point, and by joint; empty without a skin
  std::vector<Shape> shapes;
  std::vector<ShapeChannel> channels;  // their targets are places in `shapes`

  static StatusOr<Deformers> Of(const Object& geometry, size_t point_count, Reading& reading);
};

}  // namespace smoothmap::fbx
