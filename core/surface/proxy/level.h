// The surface that a mesh is solved on: itself, or a proxy of another resolution.
//
//   SM_ASSIGN_OR_RETURN(const Level level, Level::Of(shape, 12000));
//   ...solve on level.shape()...
//   SM_ASSIGN_OR_RETURN(const PointMap on_full_meshes, Lift(solved, level, other_level));
#pragma once

#include <vector>

#include "core/surface/proxy/proxy.h"
#include "core/surface/repair/repaired_mesh.h"
#include "core/surface/shape/shape.h"

namespace smoothmap {

class Level {
 public:
  // A surface of more than `ratio` times `proxy_vertices` gets a proxy of about that size; 0 means
  // never.
  static StatusOr<Level> Of(const Shape& full, size_t proxy_vertices, double ratio = 2);
  // The same for the surface of `mesh`, but see IsHullOfFewVertices.
  static StatusOr<Level> For(const RepairedMesh& mesh, const Shape& full, size_t proxy_vertices,
                             double ratio);

  // A low-polygon surface is too coarse to place a much finer one on. This splits its triangles
  // while it stays within `other_vertices` and kMostSplitVertices.
  static StatusOr<Level> SplitTowards(const Shape& full, size_t other_vertices);
  static constexpr size_t kMostSplitVertices = 5000;

  static bool NeedsProxy(size_t vertices, size_t proxy_vertices, double ratio) {
    return proxy_vertices > 0 &&
           static_cast<double>(vertices) > ratio * static_cast<double>(proxy_vertices);
  }

  // A hull is fine so that it parts the fingers. Around a mesh that is not much larger than a
  // proxy, it says no more than that mesh does: half the usual proxy holds it, and a map on it
  // needs no polish.
  static bool IsHullOfFewVertices(const RepairedMesh& mesh, size_t proxy_vertices, double ratio) {
    return mesh.hull.has_value() && !mesh.is_cloud() && proxy_vertices > 0 &&
           !NeedsProxy(mesh.report.triangles / 2, proxy_vertices, 2 * ratio);
  }

  // Another level of the same full surface, made from this one. `proxy` must outlive it.
  Level Through(const Proxy& proxy, const std::string& name) const {
    return {shape_.Sibling(proxy.surface, name), full_, &proxy};
  }

  const Shape& shape() const { return shape_; }
  const Shape& full() const { return full_; }
  bool is_proxy() const { return proxy_ != nullptr; }

  // Between the vertices of the full surface and of this level.
  FacePoint PointOf(uint32_t full_vertex) const;
  uint32_t VertexOf(uint32_t full_vertex) const;
  uint32_t FullVertexOf(uint32_t vertex) const {
    return is_proxy() ? proxy_->full_vertex[vertex] : vertex;
  }

  // A point of this level in the full surface's coordinates.
  Vec3 FullPosition(const FacePoint& point) const;

  // From one value a vertex of this level to one a full vertex.
  std::vector<float> Interpolate(const std::vector<float>& values) const;

 private:
  Level(Shape shape, Shape full, const Proxy* proxy)
      : shape_(std::move(shape)), full_(std::move(full)), proxy_(proxy) {}

  Shape shape_;
  Shape full_;
  const Proxy* proxy_;
};

// A map between the full surfaces as one between the levels.
VertexMap Restrict(const VertexMap& map, const Level& from, const Level& to);

// The other way, roughly: all the vertices around one of a level go to the same.
VertexMap Spread(const VertexMap& map, const Level& from, const Level& to);

// A precise map between the levels as one between the full surfaces. Each vertex interpolates the
// images of the proxy face that it lies on, and slides there along the full target.
// If `wanted` is not empty, the other vertices only get the image of the nearest corner.
StatusOr<PointMap> Lift(const PointMap& map, const Level& from, const Level& to,
                        const std::vector<bool>& wanted = {});

}  // namespace smoothmap
