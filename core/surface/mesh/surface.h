#pragma once

#include <span>
#include <vector>

#include "core/base/index_lists.h"
#include "core/numeric/dense/geometry.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap {

// A mesh as the solver wants it: centred at its area mean, of area 1, every vertex in a face and
// every face with an area. Vertices stand in SpatialOrder, so neighbours are near in memory too.
struct Surface {
  std::vector<Vec3> positions;
  std::vector<Face> faces;
  std::vector<double> mass;  // a third of the area of the faces around each vertex
  IndexLists faces_around;
  IndexLists neighbours;

  // Where it came from: the number of each vertex and face in the arrays given to MakeSurface,
  // and the motion that undoes the normalisation, given = origin + scale * position.
  std::vector<uint32_t> given_vertex;
  std::vector<uint32_t> given_face;
  Vec3 origin = Vec3::Zero();
  double scale = 1;

  size_t size() const { return positions.size(); }
  Vec3 PositionOf(const FacePoint& point) const;
  Vec3 ToGiven(const Vec3& position) const { return origin + scale * position; }
  FacePoint PointAt(uint32_t vertex) const;
  uint32_t NearestCorner(const FacePoint& point) const {
    return faces[point.face][point.HeaviestCorner()];
  }
  size_t Bytes() const;
};

// Normalises and renumbers; leaves out unused vertices. Faces must exist and have an area, and
// keep the order of their corners.
Surface MakeSurface(std::span<const Vec3> positions, std::span<const Face> faces);

// The image of every vertex under a map onto `to`: its point if it has one, or else its vertex.
std::vector<Vec3> ImagePositions(const PointMap& map, const Surface& to);

// The mass that `map` sends to each of `to_size` vertices.
std::vector<double> PushMass(const Surface& from, std::span<const uint32_t> map, size_t to_size);

// Up to six vertices, at least 0.1 apart, with the greatest `badness` above 0.
std::vector<uint32_t> WorstSpots(const Surface& surface, std::vector<double> badness);

}  // namespace smoothmap
