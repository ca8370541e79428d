// A caller's mesh made fit to solve on, and the way between its numbers and the surface's:
//
//   SM_ASSIGN_OR_RETURN(const RepairedMesh repaired, Repair(mesh));
//   uint32_t inside = repaired.surface_vertex[callers_vertex];
//   uint32_t outside = repaired.surface.given_vertex[inside];
#pragma once

#include <vector>

#include "core/base/stop.h"
#include "core/mesh/surface.h"
#include "core/repair/report.h"
#include "smoothmap/mesh.h"

namespace smoothmap {

struct RepairedMesh {
  // Its given_vertex, given_face, origin and scale refer to the caller's mesh.
  Surface surface;
  MeshReport report;

  // For each of the caller's vertices: itself, what it was welded to, or else the nearest.
  std::vector<uint32_t> surface_vertex;
  // The caller's vertices that lie off the surface, ascending, and the points that they follow.
  std::vector<uint32_t> followers;
  std::vector<FacePoint> followed;

  // For each of the caller's triangles: its face, or else kNone; and whether it was turned.
  std::vector<uint32_t> surface_face;
  std::vector<bool> turned;
  // The triangles that have no face, ascending, and their corners on the surface.
  std::vector<uint32_t> dropped_faces;
  std::vector<Face> dropped_corners;

  FacePoint ToSurface(FacePoint given) const;
  FacePoint ToGiven(FacePoint point) const;
  size_t Bytes() const;
};

enum class Components { kLargest, kAll };

// Validates, welds, drops repeated and degenerate faces, winds outward and normalises.
StatusOr<RepairedMesh> Repair(const Mesh& mesh, Components keep = Components::kLargest,
                              const StopCheck& stop = {});

}  // namespace smoothmap
