#include "core/surface/hull/hull.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/numeric/search/point_index.h"
#include "core/surface/hull/cloud.h"
#include "core/surface/hull/contacts.h"
#include "core/surface/hull/feet.h"
#include "core/surface/hull/settle.h"
#include "core/surface/hull/survey.h"
#include "core/surface/mesh/validate.h"

namespace smoothmap {
namespace {

// Joins a hull, which is in the coordinates of `links.outside`, to the caller's vertices.
// `edges` are the faces along which feet stay together.
StatusOr<RepairedMesh> LinkHull(Surface surface, HullLinks links, std::span<const Face> edges,
                                const StopCheck& stop) {
  links.origin = surface.origin;
  links.scale = surface.scale;
  links.voxel /= surface.scale;
  links.normals = VertexNormals(surface.positions, surface.faces);
  std::vector<Vec3> positions = links.outside.positions();
  for (Vec3& position : positions) position = (position - surface.origin) / surface.scale;

  links.anchors.resize(surface.size());
  std::optional<PointIndex> index;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t task) {
    if (task == 0) {
      index.emplace(surface.positions);
      return OkStatus();
    }
    return ForEachIndex(surface.size(), stop, [&](size_t h) {
      const FacePoint point = links.OuterPoint(surface.positions[h], links.normals[h]);
      surface.given_vertex[h] = links.outside.faces()[point.face][point.HeaviestCorner()];
      links.anchors[h] = links.ToGiven(point);
    });
  }));

  std::vector<KnownFoot> known;
  for (uint32_t h = 0; !edges.empty() && h < surface.size(); ++h) {
    const uint32_t vertex = surface.given_vertex[h];
    if ((positions[vertex] - surface.positions[h]).norm() < links.voxel)
      known.push_back({vertex, h});
  }
  RepairedMesh hull;
  SM_ASSIGN_OR_RETURN(hull.followed,
                      FindFeet(surface, *index, positions, edges, known, links.voxel, stop));
  hull.followers = Iota(positions.size());
  surface.given_face = {};
  hull.surface = std::move(surface);
  hull.hull = std::move(links);
  return hull;
}

void FinishHull(const Frame& frame, RepairedMesh& hull) {
  for (const FacePoint& foot : hull.followed)
    hull.surface_vertex.push_back(hull.surface.NearestCorner(foot));
  frame.Compose(hull.surface);
  hull.cache_prefix =
      "hull3.";  // stored bases go by it, so another way to build needs another name
}

// The caller's vertices of the parts that are small and mostly hidden, such as eyeballs and teeth.
std::vector<uint32_t> InnerVertices(const Parts& parts, const RepairedMesh& hull) {
  constexpr double kLargestShare = 0.03;
  const std::vector<double> areas = parts.PartAreas();
  std::vector<double> shown(areas.size(), 0);
  const double area = hull.surface.scale * hull.surface.scale;
  for (size_t h = 0; h < hull.surface.size(); ++h)
    shown[parts.part[hull.surface.given_vertex[h]]] += area * hull.surface.mass[h];
  std::vector<uint32_t> vertices = Iota(areas.size());
  std::erase_if(vertices, [&](uint32_t vertex) {
    const uint32_t part = parts.part[vertex];
    return areas[part] > kLargestShare * area || shown[part] >= areas[part] / 3;
  });
  return vertices;
}

}  // namespace

StatusOr<RepairedMesh> HullOfParts(const Mesh& mesh, WorkingMesh cleaned, const Parts& parts,
                                   Doubts doubts, const StopCheck& stop) {
  Blocks blocks;
  std::optional<TriangleIndex> outside;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t task) -> Status {
    if (task == 0) {
      SM_ASSIGN_OR_RETURN(blocks, BuildBlocks(parts, doubts, stop));
    } else {
      outside.emplace(parts.positions, parts.faces);
    }
    return OkStatus();
  }));
  DropRemoved(parts, cleaned);
  HullLinks links{.outside = *std::move(outside),
                  .given_face = std::move(cleaned.given_face),
                  .turned = std::move(cleaned.turned),
                  .triangles = mesh.triangles,
                  .voxel = blocks.voxel};
  SM_RETURN_IF_ERROR(CutContacts(parts, links.outside, blocks, stop));
  const auto skin = [&](const Vec3& position, const Vec3& normal) {
    return links.outside.PositionOf(
        links.outside.Closest(position + HullLinks::kLift * blocks.voxel * normal));
  };
  SM_ASSIGN_OR_RETURN(Surface surface, Settle(blocks, skin, stop));
  SM_ASSIGN_OR_RETURN(RepairedMesh hull,
                      LinkHull(std::move(surface), std::move(links), parts.faces, stop));
  for (uint32_t vertex = 0; vertex < hull.followed.size(); ++vertex)
    hull.followed[vertex] = hull.followed[cleaned.welds.Find(vertex)];
  hull.hull->inner_vertices = InnerVertices(parts, hull);
  if (cleaned.report.components > 1) hull.component = parts.part;
  hull.report = cleaned.report;
  hull.doubts = doubts;
  FinishHull(cleaned.frame, hull);
  return hull;
}

StatusOr<RepairedMesh> HullOfCloud(const Mesh& cloud, const StopCheck& stop) {
  SM_RETURN_IF_ERROR(ValidateMesh(cloud));
  const Frame frame = Frame::Around(cloud, Iota(cloud.vertex_count()));
  std::vector<Vec3> points = frame.Positions(cloud);
  SM_ASSIGN_OR_RETURN(Parts tiles, TileCloud(points, stop));
  Doubts doubts = KeepTheBody(tiles);
  for (std::vector<uint32_t>* corners : {&doubts.ground_vertices, &doubts.far_vertices}) {
    for (uint32_t& corner : *corners) {  // from a tile's corner to the caller's point
      corner = std::ranges::min(Iota(points.size()), {}, [&](uint32_t i) {
        return (points[i] - tiles.positions[corner]).squaredNorm();
      });
    }
  }
  SM_ASSIGN_OR_RETURN(const Blocks blocks, BuildBlocks(tiles, doubts, stop));

  const std::vector<Vec3> centres = TileCentres(tiles);
  const PointIndex index(centres);
  const auto skin = [&](const Vec3& position, const Vec3& normal) -> Vec3 {
    const std::vector<uint32_t> near = index.Nearest(position + blocks.voxel * normal, 3);
    double height = 0;
    for (const uint32_t i : near) height += normal.dot(centres[i] - position);
    return position + height / static_cast<double>(near.size()) * normal;
  };
  SM_ASSIGN_OR_RETURN(Surface surface, Settle(blocks, skin, stop));
  std::vector<Face> faces(points.size());
  for (uint32_t i = 0; i < faces.size(); ++i) faces[i] = {i, i, i};
  HullLinks links{.outside = {std::move(points), std::move(faces)}, .voxel = blocks.voxel};
  SM_ASSIGN_OR_RETURN(RepairedMesh hull, LinkHull(std::move(surface), std::move(links), {}, stop));
  FinishHull(frame, hull);
  hull.report = {.vertices = cloud.vertex_count(), .area = std::pow(hull.surface.scale, 2)};
  hull.doubts = doubts;
  return hull;
}

}  // namespace smoothmap
