#include "core/match/memory_estimate.h"

#include <algorithm>
#include <bit>

#include "core/surface/hull/bounds.h"
#include "core/surface/proxy/level.h"

namespace smoothmap {
namespace {

// A closed surface has half as many vertices as triangles; a soup's are welded down to that.
size_t SurfaceVertices(size_t vertices, size_t triangles) {
  return std::min(vertices, triangles * 3 / 5 + 2);
}

// On a surface a factor has about 2.5 n log₂ n entries, of 12 bytes each.
size_t FactorBytes(size_t n) { return 30 * n * std::bit_width(n); }

// Lanczos holds up to 3k + 64 float64 vectors, and at last k of them four times over.
size_t SolverBytes(size_t n, size_t k) {
  return n * (32 * std::min(k, n) + 800) + 3 * FactorBytes(n);
}

}  // namespace

size_t RepairBytes(size_t vertices, size_t triangles) {
  constexpr size_t kBuffers = size_t{2} << 20;
  return kBuffers + 160 * vertices + 130 * triangles;
}

size_t GlueSearchBytes(size_t vertices, size_t triangles) {
  const size_t full = SurfaceVertices(vertices, triangles);
  const size_t n = std::min<size_t>(full, RefineOptions().proxy_vertices);
  return RepairBytes(vertices, triangles) + 300 * full + 1500 * n;
}

size_t EigenbasisBytes(size_t vertices, size_t triangles, size_t basis_size) {
  return RepairBytes(vertices, triangles) +
         SolverBytes(SurfaceVertices(vertices, triangles), basis_size);
}

size_t MatchBytes(size_t vertices, size_t triangles, const RefineOptions& options,
                  size_t basis_size) {
  const size_t full = SurfaceVertices(vertices, triangles);
  const size_t unsplit = Level::NeedsProxy(full, options.proxy_vertices, options.proxy_ratio)
                             ? options.proxy_vertices
                             : full;
  const size_t n = 4 * full <= Level::kMostSplitVertices ? Level::kMostSplitVertices : unsplit;
  const size_t terms = options.method == Method::kDiscrete ? 4 : 1;
  const size_t factors = options.method == Method::kNicp ? 36 : 6;
  // Confidence takes a second set of columns, and sketches and trials about 3,000 bytes a vertex.
  const size_t rounds = n * (std::min(basis_size, n) * (18 + 14 * terms) + 1400) +
                        factors * FactorBytes(n) + 3000 * std::min<size_t>(n, 1500);
  // A fused mesh has its openings beside it, and a fit.
  const size_t openings = options.method == Method::kOriented ? 1000 * n : 0;
  return RepairBytes(vertices, triangles) + 300 * full +
         std::max(SolverBytes(n, basis_size), rounds + openings);
}

size_t FitBytes(size_t vertices, size_t triangles, const RefineOptions& options) {
  const size_t full = SurfaceVertices(vertices, triangles);
  const bool has_proxy = Level::NeedsProxy(full, options.proxy_vertices, 1.5 * options.proxy_ratio);
  const size_t n = has_proxy ? options.proxy_vertices : full;
  // A bent copy of the surface and its matches; and a place and a matrix for each given vertex.
  return 800 * n + 2 * FactorBytes(n) + 250 * full + 150 * vertices;
}

size_t EvaluateBytes(size_t vertices, size_t triangles, size_t threads) {
  return RepairBytes(vertices, triangles) + (100 + 16 * threads) * vertices;
}

size_t ThroughHullBytes(size_t vertices, size_t triangles, SurfaceEstimate estimate) {
  const size_t links = RepairBytes(vertices, triangles) + 150 * vertices + 100 * triangles;
  const size_t tiles = triangles == 0 ? 400 * std::min(vertices, kMostTiles) : 0;
  const size_t building = 2 * kMostVoxels + 400 * kMostQuads + tiles;  // two bytes a voxel
  return links + std::max({building, estimate(kMostQuads, 2 * kMostQuads),
                           triangles == 0 ? 0 : estimate(vertices, triangles)});
}

}  // namespace smoothmap
