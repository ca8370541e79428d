#pragma once

#include "core/solve/fit/problem.h"
#include "core/solve/start/starts.h"

namespace smoothmap {

// For a problem with its scale and landmarks. Gives each side its columns, measured as if both were
// one size, and returns the maps that match the geodesic ones.
MapsOr StartPart(FitProblem& problem, LandmarkDistances distances, const RefineOptions& options);

}  // namespace smoothmap
