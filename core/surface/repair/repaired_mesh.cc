#include "core/surface/repair/repaired_mesh.h"

#include <algorithm>

#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/validate.h"
#include "core/surface/repair/weld.h"
#include "core/surface/repair/winding.h"

namespace smoothmap {
namespace {

WorkingMesh StartRepair(const Mesh& mesh) {
  const Frame frame = Frame::Around(mesh, mesh.triangles);
  WorkingMesh working{
      .frame = frame,
      .positions = frame.Positions(mesh),
      .faces = std::vector<Face>(mesh.triangle_count()),
      .given_face = Iota(mesh.triangle_count()),
      .welds = DisjointSets(mesh.vertex_count()),
      .report = {.vertices = mesh.vertex_count(), .triangles = mesh.triangle_count()}};
  for (size_t i = 0; i < mesh.triangles.size(); ++i)
    working.faces[i / 3][i % 3] = mesh.triangles[i];
  return working;
}

// Whether the face's height is lost in the rounding of its corners.
bool IsFlat(std::span<const Vec3> positions, const Face& face) {
  double longest = 0;
  double farthest = 0;
  for (size_t c = 0; c < 3; ++c) {
    longest = std::max(longest, (positions[face[c]] - positions[face[(c + 1) % 3]]).squaredNorm());
    farthest = std::max(farthest, positions[face[c]].squaredNorm());
  }
  return AreaNormal(positions, face).squaredNorm() <= 1e-26 * longest * farthest + 1e-80;
}

void FindComponents(WorkingMesh& mesh) {
  DisjointSets components(mesh.positions.size());
  std::vector<bool> used(mesh.positions.size(), false);
  for (const Face& face : mesh.faces) {
    for (const uint32_t vertex : face) {
      components.Join(face[0], vertex);
      used[vertex] = true;
    }
  }
  std::vector<double> areas(mesh.positions.size(), 0);
  for (const Face& face : mesh.faces)
    areas[components.Find(face[0])] += FaceArea(mesh.positions, face);
  const uint32_t largest = std::max_element(areas.begin(), areas.end()) - areas.begin();

  MeshReport& report = mesh.report;
  for (uint32_t vertex = 0; vertex < areas.size(); ++vertex) {
    const uint32_t kept = mesh.welds.Find(vertex);
    mesh.component.push_back(components.Find(kept));
    report.area += areas[vertex];
    report.components += areas[vertex] > 0 ? 1 : 0;
    report.stray_vertices += used[kept] ? 0 : 1;
    report.loose_vertices += used[kept] && components.Find(kept) != largest ? 1 : 0;
  }
  report.loose_area_share = 1 - areas[largest] / report.area;
  report.area *= mesh.frame.half_width * mesh.frame.half_width;
  mesh.largest_component = largest;
}

void LinkVertices(WorkingMesh& mesh, RepairedMesh& repaired) {
  const Surface& surface = repaired.surface;
  repaired.surface_vertex.assign(mesh.positions.size(), kNone);
  for (uint32_t i = 0; i < surface.size(); ++i)
    repaired.surface_vertex[surface.given_vertex[i]] = i;
  std::vector<Vec3> off_surface;
  for (uint32_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    repaired.surface_vertex[vertex] = repaired.surface_vertex[mesh.welds.Find(vertex)];
    if (repaired.surface_vertex[vertex] != kNone) continue;
    repaired.followers.push_back(vertex);
    off_surface.emplace_back((mesh.positions[vertex] - surface.origin) / surface.scale);
  }
  repaired.followed = ClosestPoints(surface, off_surface);
  for (size_t i = 0; i < off_surface.size(); ++i) {
    repaired.surface_vertex[repaired.followers[i]] = surface.NearestCorner(repaired.followed[i]);
  }
}

void LinkFaces(const Mesh& given, const WorkingMesh& mesh, RepairedMesh& repaired) {
  repaired.surface_face.assign(given.triangle_count(), kNone);
  for (uint32_t f = 0; f < repaired.surface.faces.size(); ++f) {
    uint32_t& given_face = repaired.surface.given_face[f];
    given_face = mesh.given_face[given_face];
    repaired.surface_face[given_face] = f;
  }
  for (uint32_t f = 0; f < given.triangle_count(); ++f) {
    if (repaired.surface_face[f] != kNone) continue;
    repaired.dropped_faces.push_back(f);
    Face& corners = repaired.dropped_corners.emplace_back();
    for (size_t c = 0; c < 3; ++c) corners[c] = repaired.surface_vertex[given.triangles[3 * f + c]];
  }
}

}  // namespace

FacePoint RepairedMesh::FootOf(uint32_t vertex) const {
  if (hull.has_value()) return followed[vertex];
  const auto follower = std::ranges::lower_bound(followers, vertex);
  return follower != followers.end() && *follower == vertex
             ? followed[follower - followers.begin()]
             : surface.PointAt(surface_vertex[vertex]);
}

double RepairedMesh::DepthOf(uint32_t vertex, const Mesh& mesh) const {
  const Vec3 position =
      (Vec3(&mesh.positions[3 * size_t{vertex}]) - surface.origin) / surface.scale;
  return (position - surface.PositionOf(FootOf(vertex))).norm();
}

FacePoint RepairedMesh::ToSurface(FacePoint given) const {
  if (hull.has_value()) {
    const Face corners = CornersOf(hull->triangles, given.face);
    const uint32_t nearest = corners[given.HeaviestCorner()];
    if (given.weights[given.HeaviestCorner()] == 1) return followed[nearest];
    Vec3 position = Vec3::Zero();
    for (size_t c = 0; c < 3; ++c)
      position += given.weights[c] * surface.PositionOf(followed[corners[c]]);
    return SlideTowards(surface, surface_vertex[nearest], position);
  }
  if (surface_face[given.face] == kNone) {
    const auto dropped = std::lower_bound(dropped_faces.begin(), dropped_faces.end(), given.face);
    const Face& corners = dropped_corners[dropped - dropped_faces.begin()];
    Vec3 position = Vec3::Zero();
    for (size_t c = 0; c < 3; ++c) position += given.weights[c] * surface.positions[corners[c]];
    return ClosestPointAround(surface, corners, position);
  }
  if (turned[given.face]) std::swap(given.weights[1], given.weights[2]);
  return {surface_face[given.face], given.weights};
}

FacePoint RepairedMesh::ToGiven(FacePoint point) const {
  if (hull.has_value()) {
    const Vec3 normal = Blend<Vec3>(hull->normals, surface.faces[point.face], point.weights);
    return hull->ToGiven(hull->OuterPoint(surface.PositionOf(point), normal));
  }
  point.face = surface.given_face[point.face];
  if (turned[point.face]) std::swap(point.weights[1], point.weights[2]);
  return point;
}

size_t RepairedMesh::Bytes() const {
  return surface.Bytes() + turned.size() / 8 + (hull.has_value() ? hull->Bytes() : 0) +
         BytesOf(surface_vertex, component, followers, followed, surface_face, dropped_faces,
                 dropped_corners);
}

StatusOr<WorkingMesh> Clean(const Mesh& mesh, const StopCheck& stop) {
  SM_RETURN_IF_ERROR(ValidateMesh(mesh));
  WorkingMesh working = StartRepair(mesh);
  Weld(working);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  working.report.degenerate_faces +=
      working.DropFaces([&](size_t f) { return IsFlat(working.positions, working.faces[f]); });
  if (working.faces.empty()) {
    return InvalidArgument("the mesh has no area: all {} triangles are points or lines",
                           mesh.triangle_count());
  }
  working.turned = WindOutward(working);
  FindComponents(working);
  SM_RETURN_IF_ERROR(CheckStop(stop));
  return working;
}

RepairedMesh SurfaceOf(const Mesh& mesh, WorkingMesh cleaned, uint32_t component) {
  if (component != kNone)
    cleaned.DropFaces(
        [&](size_t f) { return cleaned.component[cleaned.faces[f][0]] != component; });
  RepairedMesh repaired;
  repaired.turned = std::move(cleaned.turned);
  repaired.surface = MakeSurface(cleaned.positions, cleaned.faces);
  LinkVertices(cleaned, repaired);
  LinkFaces(mesh, cleaned, repaired);
  cleaned.frame.Compose(repaired.surface);
  repaired.report = cleaned.report;
  if (cleaned.report.components > 1) repaired.component = std::move(cleaned.component);
  return repaired;
}

StatusOr<RepairedMesh> Repair(const Mesh& mesh, Components keep, const StopCheck& stop) {
  SM_ASSIGN_OR_RETURN(WorkingMesh cleaned, Clean(mesh, stop));
  const uint32_t component = keep == Components::kAll ? kNone : cleaned.largest_component;
  RepairedMesh repaired = SurfaceOf(mesh, std::move(cleaned), component);
  if (keep == Components::kAll) repaired.cache_prefix = "whole.";
  return repaired;
}

}  // namespace smoothmap
