#pragma once

#include <optional>

#include "core/match/plan.h"
#include "core/surface/glue/opening.h"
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

  Both<const Opening*> openings = {};  // where a level is one
  Both<double> glue_gains = {};        // of each mesh that seems fused, whether opened here or not
  Both<size_t> proxy_vertices = {};    // before any opening; 0 for a mesh that is solved as it is

  // On the meshes as they are; and then, if one seems fused, with each kind of opening. A fused
  // mesh has no basis until AddBases.
  static StatusOr<std::vector<Workspace>> For(const MatchPlan& plan,
                                              const Both<ArtifactCache*>& caches,
                                              const StopCheck& stop);

  Status AddBases(const MatchPlan& plan);
  void SetLandmarks(std::vector<VertexPair> pairs);

  bool is_fused() const { return glue_gains[kSource] > 0 || glue_gains[kTarget] > 0; }
  bool is_opened() const { return openings[kSource] != nullptr || openings[kTarget] != nullptr; }

  // Between the vertices of a side's full surface and of its sketch.
  uint32_t SketchVertexOf(size_t side, uint32_t full_vertex) const {
    return sketches->levels[side].VertexOf(levels[side].VertexOf(full_vertex));
  }
  uint32_t FullVertexOf(size_t side, uint32_t sketch_vertex) const {
    return levels[side].FullVertexOf(sketches->levels[side].FullVertexOf(sketch_vertex));
  }
  // Maps between the sketches of `other`, as maps between these.
  Both<VertexMap> Adopt(const Workspace& other, const Both<VertexMap>& maps) const;
};

// See Level::IsHullOfFewVertices. A part is matched by the fit alone, which needs all that it has.
bool HasLightHull(const MatchPlan& plan, size_t side);

}  // namespace smoothmap
