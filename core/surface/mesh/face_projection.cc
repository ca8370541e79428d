#include "core/surface/mesh/face_projection.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {

std::vector<FacePoint> ProjectOntoFaces(const FloatMatrix& queries, const BoxTree& points,
                                        const Surface& surface, std::span<const uint32_t> matches) {
  const size_t dimensions = points.dimensions();
  FloatMatrix rows(surface.size(), dimensions);
  ForEachIndex(surface.size(), [&](size_t j) {
    for (size_t d = 0; d < dimensions; ++d) rows(j, d) = points.Coordinate(j, d);
  });
  const auto row = [dimensions](const FloatMatrix& matrix, size_t i) {
    return Eigen::VectorXf::Map(matrix.Row(i), dimensions);
  };
  std::vector<FacePoint> projected(matches.size());
  ForEachBlock(matches.size(), 1024, [&](size_t begin, size_t end) {
    Eigen::VectorXf u(dimensions);
    Eigen::VectorXf v(dimensions);
    Eigen::VectorXf r(dimensions);
    for (size_t i = begin; i < end; ++i) {
      const uint32_t match = matches[i];
      projected[i] = surface.PointAt(match);
      r = row(queries, i) - row(rows, match);
      double best = 0;  // squared distances are taken relative to the match's
      for (const uint32_t f : surface.faces_around[match]) {
        const Face& face = surface.faces[f];
        const size_t a = std::ranges::find(face, match) - face.begin();
        u = row(rows, face[(a + 1) % 3]) - row(rows, match);
        v = row(rows, face[(a + 2) % 3]) - row(rows, match);
        const TriangleProjection found =
            ProjectOntoTriangle({u.dot(u), u.dot(v), v.dot(v), u.dot(r), v.dot(r), 0});
        if (!(found.squared_distance < best)) continue;
        best = found.squared_distance;
        projected[i].face = f;
        for (size_t c = 0; c < 3; ++c) {
          projected[i].weights[(a + c) % 3] = static_cast<float>(found.weights[c]);
        }
      }
    }
  });
  return projected;
}

}  // namespace smoothmap
