#pragma once

#include <array>
#include <vector>

#include "asset/scene/scene.h"
#include "asset/text/line_reader.h"

namespace smoothmap {

// A mesh as OBJ, OFF, PLY, STL and XYZ list it, while it is being read.
struct PlainMesh : Geometry {
  static constexpr double kUnset = -1;  // of a colour's channel

  Attribute uvs{2, {}, {}};  // v runs up
  Attribute normals{3, {}, {}};
  std::vector<Colour> colours;  // by vertex, in sRGB
  Appearance appearance;

  // Adds the vertex whose coordinates start at `field`.
  Status AddVertex(const LineReader& line, size_t field);
  // Sets the last vertex's colour from `count` fields, 3 or 4; vertices without one are white.
  Status AddColour(const LineReader& line, size_t field, size_t count);
  void AddUv(double u, double v);
  // A depth camera writes NaN where it saw nothing. Each such point of a cloud becomes a copy of
  // one that it did see, so that it adds nothing and the others keep their numbers.
  Status FillHoles(Notes& notes);

  // Colours may be written from 0 to 1 or from 0 to 255, which only the whole file shows.
  Scene Finish() &&;
};

}  // namespace smoothmap
