// Upper estimates, in bytes, of what one mesh costs a job at its peak with nothing cached. `make
// bench` holds them against the measured peak.
#pragma once

#include <absl/functional/function_ref.h>

#include "core/solve/options/options.h"

namespace smoothmap {

// The mesh itself, its repair, and the result that is kept.
size_t RepairBytes(size_t vertices, size_t triangles);

size_t GlueSearchBytes(size_t vertices, size_t triangles);
size_t EigenbasisBytes(size_t vertices, size_t triangles, size_t basis_size);
size_t MatchBytes(size_t vertices, size_t triangles, const RefineOptions& options,
                  size_t basis_size);
// What a fit adds to that.
size_t FitBytes(size_t vertices, size_t triangles, const RefineOptions& options);
size_t EvaluateBytes(size_t vertices, size_t triangles, size_t threads);

// What some work takes on a surface of so many vertices and triangles: one of the above.
using SurfaceEstimate = absl::FunctionRef<size_t(size_t, size_t)>;

// For a mesh that may turn out to need a hull.
size_t ThroughHullBytes(size_t vertices, size_t triangles, SurfaceEstimate estimate);

}  // namespace smoothmap
