#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "core/judge/trust/warning.h"
#include "core/solve/options/options.h"
#include "core/surface/repair/renumber.h"

namespace smoothmap {

struct MatchOutputs {
  bool precise = false;
  bool confidence = false;
  bool functional_maps = false;
  size_t runner_ups = 0;
  // Asks for the fitted positions of the source, which this is.
  const Mesh* positions_of = nullptr;
};

struct FitRequest {
  std::optional<size_t> partial;  // the side that shows only a part
  // For each side: none, or for each landmark its exact place, near its vertex.
  Both<std::vector<Vec3>> landmark_places;
  Both<std::vector<uint32_t>> masks;  // vertices that neither pull nor are pulled
};

// In the caller's numbering. At most one kind of start is given.
struct MatchRequest {
  RefineOptions options = RefineOptions::Preset(Method::kOriented);
  std::optional<std::vector<VertexPair>> landmarks;
  std::vector<std::string> landmark_names;  // none, or one for each
  Both<std::optional<PointMap>> initial_maps;
  std::optional<Eigen::MatrixXd> functional_map;
  MatchOutputs outputs;
  bool aligned = false;
  bool keep_fused = false;
  std::optional<FitRequest> fit;
};

// A request that has been checked, put into the surfaces' numbering and fitted to their sizes.
struct MatchPlan {
  MeshPair meshes;
  RefineOptions options;
  size_t basis_size = 0;
  std::vector<VertexPair> landmarks;
  std::vector<std::string> landmark_names;
  Both<VertexMap> initial_maps;    // empty if not given
  Eigen::MatrixXd functional_map;  // likewise
  MatchOutputs outputs;
  bool aligned = false;
  bool may_open = false;          // a mesh that seems fused
  std::optional<FitRequest> fit;  // with a place for every landmark
  std::vector<Warning> warnings;

  bool is_partial() const { return fit.has_value() && fit->partial.has_value(); }
  bool has_given_start() const {
    return functional_map.size() > 0 || !initial_maps[kSource].empty() ||
           !initial_maps[kTarget].empty();
  }
  bool guesses() const { return options.start == Start::kAuto && !has_given_start(); }
};

// Cheap, so that a bad request is refused before it waits or allocates.
StatusOr<MatchPlan> PlanMatch(const MeshPair& meshes, const MatchRequest& request);

}  // namespace smoothmap
