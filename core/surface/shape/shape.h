#pragma once

#include <string>
#include <utility>

#include "core/base/artifact_cache.h"
#include "core/base/stop.h"
#include "core/numeric/sparse/cholesky.h"
#include "core/surface/mesh/laplacian.h"
#include "core/surface/spectral/eigenbasis.h"

namespace smoothmap {

// A surface with everything derived from it alone, computed on demand through a cache. The
// pointers that it hands out live as long as that cache.
class Shape {
 public:
  // `prefix` sets apart the keys of several surfaces of one mesh.
  Shape(const Surface& surface, ArtifactCache& cache, StopCheck stop, std::string prefix = "")
      : surface_(&surface), cache_(&cache), stop_(std::move(stop)), prefix_(std::move(prefix)) {}

  const Surface& surface() const { return *surface_; }
  const StopCheck& stop() const { return stop_; }
  size_t size() const { return surface_->size(); }

  StatusOr<const Laplacian*> Stiffness() const;
  StatusOr<const CholeskyAnalysis*> Analysis() const;
  // The factor of A + time · W: one implicit step of heat flow.
  StatusOr<const Cholesky*> Smoother(double time) const;
  // The same, but not kept: for a time that nothing else will ask for.
  StatusOr<Cholesky> SmootherOnce(double time) const;
  // Bases of different sizes are computed apart, so that none depends on what was asked before.
  StatusOr<const Eigenbasis*> Basis(size_t size) const;

  // Any other per-mesh value. `name` must hold every parameter that `compute` depends on.
  template <typename T, typename Compute>
  StatusOr<const T*> Keep(ArtifactKind kind, const std::string& name,
                          const Compute& compute) const {
    return cache_->Keep<T>({kind, prefix_ + name}, compute);
  }

  // Another surface of the same mesh, which shares the cache.
  Shape Sibling(const Surface& surface, const std::string& name) const {
    return {surface, *cache_, stop_, prefix_ + name + "."};
  }

 private:
  const Surface* surface_;
  ArtifactCache* cache_;
  StopCheck stop_;
  std::string prefix_;
};

}  // namespace smoothmap
