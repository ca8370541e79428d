#include "client/asset/asset.h"

#include "core/base/limits.h"
#include "core/mesh/triangulate.h"

namespace smoothmap {

Status Asset::EndPolygon() {
  const size_t corners = polygons.items.size() - polygons.starts.back();
  if (corners < 3 || corners > kMaxPolygonCorners) {
    return InvalidArgument("face {} has {} corners, must have 3 to {}", polygons.size(), corners,
                           kMaxPolygonCorners);
  }
  polygons.starts.push_back(polygons.items.size());
  return CheckCounts(vertex_count(), polygons.items.size() - 2 * polygons.size());
}

Status CheckCounts(int64_t vertices, int64_t faces) {
  if (vertices < 0 || vertices > int64_t{kMaxVertices}) {
    return InvalidArgument("the vertex count is {}, must be from 0 to the limit of {}", vertices,
                           kMaxVertices);
  }
  if (faces < 0 || faces > int64_t{kMaxTriangles}) {
    return InvalidArgument("the face count is {}, must be from 0 to the limit of {}", faces,
                           kMaxTriangles);
  }
  return OkStatus();
}

Mesh ToMesh(const Asset& asset, std::vector<uint32_t>* corners) {
  Mesh mesh{asset.positions, TriangulatePolygons(asset.positions, asset.polygons)};
  if (corners != nullptr) *corners = mesh.triangles;
  for (uint32_t& entry : mesh.triangles) entry = asset.polygons.items[entry];
  return mesh;
}

std::vector<uint32_t> TriangleMaterials(const Asset& asset) {
  std::vector<uint32_t> materials;
  for (size_t p = 0; p < asset.polygons.size(); ++p) {
    materials.insert(materials.end(), asset.polygons[p].size() - 2,
                     asset.polygon_materials.empty() ? kNone : asset.polygon_materials[p]);
  }
  return materials;
}

Asset ToAsset(const Mesh& mesh) {
  Asset asset;
  asset.positions = mesh.positions;
  asset.polygons = {Iota(mesh.triangle_count() + 1), mesh.triangles};
  for (uint32_t& start : asset.polygons.starts) start *= 3;
  return asset;
}

}  // namespace smoothmap
