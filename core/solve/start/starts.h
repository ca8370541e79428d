// First maps for the refinement to improve.
#pragma once

#include <Eigen/Core>

#include "core/solve/options/options.h"
#include "core/surface/shape/landmark_distances.h"

namespace smoothmap {

using MapsOr = StatusOr<Both<VertexMap>>;

enum class Hand { kKept, kMirrored };

// Matches distances from the landmarks, and the side fields n · (û_i × û_j) of their unit
// gradients, which tell front from back. Needs no basis.
MapsOr GeodesicStart(const Both<Side>& sides, const LandmarkDistances& distances,
                     const RefineOptions& options, Hand hand = Hand::kKept);

// What it matches on one side: each distance over its field's mean, then the side fields.
FloatMatrix GeodesicColumns(const Surface& surface,
                            const std::vector<LandmarkDistances::Field>& distances,
                            const Cholesky& smoother, double side_weight);

// The same start for many choices among a few fields, whose side fields are made only once.
class GeodesicStarts {
 public:
  // `sides` must outlive it.
  static StatusOr<GeodesicStarts> Among(const Both<Side>& sides,
                                        Both<std::vector<LandmarkDistances::Field>> fields,
                                        const RefineOptions& options, Hand hand = Hand::kKept);

  // Pairs of places among the fields. The first eight pairs must lie among the first sixteen.
  MapsOr With(std::span<const VertexPair> chosen) const;

 private:
  const Both<Side>* sides_ = nullptr;
  Both<std::vector<LandmarkDistances::Field>> fields_;
  Both<std::vector<double>> side_fields_;
  Both<double> side_weights_{};
};

// The paper's start: an m × m functional map through the m landmarks, m at most first_basis_size.
MapsOr SpectralStart(const Both<Side>& sides, const RefineOptions& options);

// Without landmarks: the functional map that best carries kernel signatures and commutes with the
// Laplacian, with products by the signatures (Nogneng and Ovsjanikov 2017), and with their
// orientation operators (Ren et al. 2018).
MapsOr SignatureStart(const Both<Side>& sides, const RefineOptions& options);

// From a C with Φ_source · C ≈ Φ_target[forward].
MapsOr FunctionalStart(const Both<Side>& sides, const Eigen::MatrixXd& functional_map);

// Each vertex to the vertex of the other side with the nearest row of features.
MapsOr MatchFeatures(const Both<FloatMatrix>& features, const StopCheck& stop);

// The map back from `to`: each vertex takes a preimage of the nearest vertex that `map` hits.
VertexMap InvertMap(const VertexMap& map, const Surface& to);

}  // namespace smoothmap
