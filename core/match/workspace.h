#pragma once

#include <optional>

#include "core/match/plan.h"
#include "core/surface/proxy/sketch.h"
#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

// The surfaces that one match works on, with their per-mesh data and their landmarks.
struct Workspace {
  Both<Level> levels;                      // of the plan's meshes
  Both<Side> sides;                        // on those levels; a partial match needs no basis
  std::vector<VertexPair> landmarks = {};  // in the numbering of the plan's meshes

  struct Sketches {
    Both<Level> levels;  // of the sides above
    Both<Side> sides;

    Both<VertexMap> Down(const Both<VertexMap>& maps) const;
    Both<VertexMap> Up(const Both<VertexMap>& maps) const;
  };
  // For the default method, and wherever guesses are tried.
  std::optional<Sketches> sketches;
  Both<std::vector<VertexPair>> twins = {};  // on the hull of a part, as in MadeUp
  LandmarkDistances distances = {};          // on the sides above, if the landmarks were screened

  static StatusOr<Workspace> For(const MatchPlan& plan, const Both<ArtifactCache*>& caches,
                                 const StopCheck& stop);

  void SetLandmarks(std::vector<VertexPair> pairs);
};

// See Level::IsHullOfFewVertices. A part is matched by the fit alone, which needs all that it has.
bool HasLightHull(const MatchPlan& plan, size_t side);

}  // namespace smoothmap
