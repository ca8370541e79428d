#include "core/transfer/correspondence.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/mesh/geodesics.h"
#include "core/refine/polish.h"
#include "core/search/closest_point.h"

namespace smoothmap {
namespace {

// Lays `from` onto `to` as `map` says, and drops each vertex of `to` onto it.
PointMap InvertPrecisely(const PointMap& map, const Surface& from, const Surface& to) {
  Surface laid = from;
  laid.positions = ImagePositions(map, to);
  PointMap inverse{DistancesFrom(to, map.vertices).nearest, std::vector<FacePoint>(to.size())};
  ForEachIndex(to.size(), [&](size_t j) {
    inverse.points[j] = SlideTowards(laid, inverse.vertices[j], to.positions[j]);
    inverse.vertices[j] = from.NearestCorner(inverse.points[j]);
  });
  return inverse;
}

bool IsOneToOne(VertexMap map) {
  std::sort(map.begin(), map.end());
  return std::adjacent_find(map.begin(), map.end()) == map.end();
}

}  // namespace

StatusOr<Correspondence> Correspondence::Of(const Both<const Mesh*>& meshes,
                                            const Both<PointMap>& maps) {
  if (maps[kSource].empty() && maps[kTarget].empty()) return InvalidArgument("there is no map");
  Correspondence link;
  link.meshes_ = meshes;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    StatusOr<RepairedMesh> repaired = Repair(*meshes[side]);
    if (!repaired.ok()) return At(kSideNames[side], repaired.status());
    link.repaired_[side] = *std::move(repaired);
    return OkStatus();
  }));
  const MeshPair pair = {&link.repaired_[kSource], &link.repaired_[kTarget]};
  const Both<const Surface*> surfaces = {&pair[kSource]->surface, &pair[kTarget]->surface};

  Both<PointMap> inner;
  bool rounded = false;  // a map that sends two vertices to one would collapse faces
  for (const size_t side : {kSource, kTarget}) {
    if (maps[side].empty()) continue;
    SM_ASSIGN_OR_RETURN(inner[side], ImportMap(maps[side], pair, side, kDirectionNames[side]));
    if (!inner[side].points.empty()) continue;
    rounded = rounded || !IsOneToOne(inner[side].vertices);
    for (const uint32_t vertex : inner[side].vertices) {
      inner[side].points.push_back(surfaces[1 - side]->PointAt(vertex));
    }
  }
  for (const size_t side : {kSource, kTarget}) {
    if (inner[side].empty())
      inner[side] = InvertPrecisely(inner[1 - side], *surfaces[1 - side], *surfaces[side]);
  }
  if (rounded) {
    const Both<Laplacian> laplacians = {MakeLaplacian(*surfaces[kSource]),
                                        MakeLaplacian(*surfaces[kTarget])};
    SM_RETURN_IF_ERROR(
        Polish(surfaces, {&laplacians[kSource], &laplacians[kTarget]}, inner, kAfterRounding, {}));
  }
  for (const size_t side : {kSource, kTarget}) {
    link.maps_[side] = ExportMap(inner[side], *pair[side], *pair[1 - side]);
  }
  return link;
}

Vec3 Correspondence::Image(size_t side, size_t vertex) const {
  const auto& [face, weights] = Point(side, vertex);
  const auto corner = [&, first = 3 * size_t{face}](size_t c) {
    return Position(1 - side, mesh(1 - side).triangles[first + c]);
  };
  // From one corner, so that float32 weights lose nothing far from the origin.
  return corner(0) + weights[1] * (corner(1) - corner(0)) + weights[2] * (corner(2) - corner(0));
}

std::vector<float> Correspondence::Pull(std::span<const float> values, size_t width) const {
  std::vector<float> pulled(width * mesh(kTarget).vertex_count(), 0);
  ForEachIndex(mesh(kTarget).vertex_count(), [&](size_t j) {
    ForSourceCorners(j, [&](size_t i, float weight) {
      for (size_t c = 0; c < width; ++c) pulled[width * j + c] += weight * values[width * i + c];
    });
  });
  return pulled;
}

}  // namespace smoothmap
