// A caller's mesh made fit to solve on, and the way between its numbers and the surface's:
//
//   SM_ASSIGN_OR_RETURN(const RepairedMesh repaired, Repair(mesh));
//   uint32_t inside = repaired.surface_vertex[callers_vertex];
//   uint32_t outside = repaired.surface.given_vertex[inside];
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/stop.h"
#include "core/surface/mesh/surface.h"
#include "core/surface/repair/hull_links.h"
#include "core/surface/repair/working_mesh.h"

namespace smoothmap {

struct RepairedMesh {
  // Its given_vertex, given_face, origin and scale refer to the caller's mesh.
  Surface surface;
  MeshReport report;
  std::optional<Doubts> doubts;  // if it was looked over for any
  bool is_hollow = false;        // likewise: much of it lies hidden inside the rest
  std::string cache_prefix;      // sets apart what is derived from the several surfaces of a mesh

  // For each of the caller's vertices: itself, what it was welded to, or else the nearest.
  std::vector<uint32_t> surface_vertex;
  // If there are several components: for each of those vertices, the lowest of its component.
  std::vector<uint32_t> component;
  // The caller's vertices that lie off the surface, ascending, and the points that they follow.
  std::vector<uint32_t> followers;
  std::vector<FacePoint> followed;

  // For each of the caller's triangles: its face, or else kNone; and whether it was turned.
  std::vector<uint32_t> surface_face;
  std::vector<bool> turned;
  // The triangles that have no face, ascending, and their corners on the surface.
  std::vector<uint32_t> dropped_faces;
  std::vector<Face> dropped_corners;

  // If the surface is a hull. Every vertex then is a follower, the surface's given_vertex is the
  // nearest one outside, and what is said above of faces is empty.
  std::optional<HullLinks> hull;

  bool is_cloud() const { return report.triangles == 0; }
  // The caller's vertices in parts that have no say in the surface's shape, ascending.
  const std::vector<uint32_t>& LooseVertices() const {
    return hull.has_value() ? hull->inner_vertices : followers;
  }
  // The point of the surface that one of the caller's vertices is, or follows.
  FacePoint FootOf(uint32_t vertex) const;
  // How far that is from the vertex, at unit area.
  double DepthOf(uint32_t vertex, const Mesh& mesh) const;
  FacePoint ToSurface(FacePoint given) const;
  FacePoint ToGiven(FacePoint point) const;
  size_t Bytes() const;
};

enum class Components { kLargest, kAll };

// Validates, welds, drops repeated and degenerate faces, winds outward and normalises.
StatusOr<RepairedMesh> Repair(const Mesh& mesh, Components keep = Components::kLargest,
                              const StopCheck& stop = {});

// The two halves of Repair. With kNone, the surface has all components.
StatusOr<WorkingMesh> Clean(const Mesh& mesh, const StopCheck& stop);
RepairedMesh SurfaceOf(const Mesh& mesh, WorkingMesh cleaned, uint32_t component);

}  // namespace smoothmap
