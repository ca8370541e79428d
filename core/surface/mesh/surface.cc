#include "core/surface/mesh/surface.h"

#include <algorithm>
#include <cmath>

#include "core/numeric/search/spatial_order.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {

Vec3 Surface::PositionOf(const FacePoint& point) const {
  return Blend<Vec3>(positions, faces[point.face], point.weights);
}

FacePoint Surface::PointAt(uint32_t vertex) const {
  FacePoint point{.face = faces_around[vertex].front(), .weights = {}};
  for (size_t c = 0; c < 3; ++c) point.weights[c] = faces[point.face][c] == vertex ? 1 : 0;
  return point;
}

size_t Surface::Bytes() const {
  return BytesOf(positions, faces, mass, given_vertex, given_face) + faces_around.Bytes() +
         neighbours.Bytes();
}

Surface MakeSurface(std::span<const Vec3> positions, std::span<const Face> faces) {
  std::vector<double> mass(positions.size(), 0);
  for (const Face& face : faces) {
    const double third = FaceArea(positions, face) / 3;
    for (const uint32_t vertex : face) mass[vertex] += third;
  }
  Surface surface;
  std::vector<uint32_t> used;
  double area = 0;
  for (uint32_t vertex = 0; vertex < positions.size(); ++vertex) {
    if (mass[vertex] == 0) continue;
    used.push_back(vertex);
    area += mass[vertex];
    surface.origin += mass[vertex] * positions[vertex];
  }
  surface.origin /= area;
  surface.scale = std::sqrt(area);

  std::vector<Vec3> normalised(used.size());
  for (size_t i = 0; i < used.size(); ++i) {
    normalised[i] = (positions[used[i]] - surface.origin) / surface.scale;
  }
  const std::vector<uint32_t> order = SpatialOrder(normalised);
  std::vector<uint32_t> new_number(positions.size(), kNone);
  surface.positions.resize(used.size());
  surface.mass.resize(used.size());
  surface.given_vertex.resize(used.size());
  for (uint32_t i = 0; i < order.size(); ++i) {
    const uint32_t given = used[order[i]];
    new_number[given] = i;
    surface.given_vertex[i] = given;
    surface.positions[i] = normalised[order[i]];
    surface.mass[i] = mass[given] / area;
  }

  // Faces follow their first corner, so that a sweep over faces is a sweep through memory.
  surface.given_face = IndexLists::Collect(used.size(), [&](const auto& add) {
                         for (uint32_t f = 0; f < faces.size(); ++f)
                           add(new_number[faces[f][0]], f);
                       }).items;
  surface.faces.reserve(faces.size());
  for (const uint32_t f : surface.given_face) {
    surface.faces.push_back(
        {new_number[faces[f][0]], new_number[faces[f][1]], new_number[faces[f][2]]});
  }
  surface.faces_around = FacesAroundVertices(surface.size(), surface.faces);
  surface.neighbours = VertexNeighbours(surface.faces, surface.faces_around);
  return surface;
}

std::vector<Vec3> ImagePositions(const PointMap& map, const Surface& to) {
  std::vector<Vec3> images(map.size());
  for (size_t i = 0; i < images.size(); ++i) {
    images[i] = map.points.empty() ? to.positions[map.vertices[i]] : to.PositionOf(map.points[i]);
  }
  return images;
}

std::vector<double> PushMass(const Surface& from, std::span<const uint32_t> map, size_t to_size) {
  std::vector<double> pushed(to_size, 0);
  for (size_t i = 0; i < map.size(); ++i) pushed[map[i]] += from.mass[i];
  return pushed;
}

std::vector<uint32_t> WorstSpots(const Surface& surface, std::vector<double> badness) {
  constexpr size_t kMostSpots = 6;
  constexpr double kApart = 0.1;
  std::vector<uint32_t> spots;
  while (spots.size() < kMostSpots) {
    const uint32_t worst = std::ranges::max_element(badness) - badness.begin();
    if (!(badness[worst] > 0)) break;
    spots.push_back(worst);
    for (size_t i = 0; i < badness.size(); ++i) {
      if ((surface.positions[i] - surface.positions[worst]).norm() < kApart) badness[i] = 0;
    }
  }
  return spots;
}

}  // namespace smoothmap
