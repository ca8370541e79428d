// A surface at another resolution, and the way between the two.
#pragma once

#include <vector>

#include "core/base/stop.h"
#include "core/surface/mesh/surface.h"

namespace smoothmap {

struct Proxy {
  Surface surface;                    // its origin and scale lead to the full surface's coordinates
  std::vector<uint32_t> full_vertex;  // near each proxy vertex
  std::vector<FacePoint> on_proxy;    // where each full vertex lies

  size_t Bytes() const { return surface.Bytes() + BytesOf(full_vertex, on_proxy); }
};

// Of about `vertex_count` vertices. Fails if the surface falls apart at that size.
StatusOr<Proxy> MakeProxy(const Surface& full, size_t vertex_count, const StopCheck& stop);

// With each triangle in four, `splits` times over.
Proxy MakeSplitProxy(const Surface& full, size_t splits);

}  // namespace smoothmap
