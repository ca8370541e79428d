#pragma once

#include "core/solve/start/starts.h"

namespace smoothmap {

// A guess on two sketches, refined just enough to be judged.
class Trial {
 public:
  static constexpr size_t kBasisSize = 30;

  // `sides` must outlive it. Their landmarks do not pull.
  Trial(const Both<Side>& sides, Both<VertexMap> maps, Hand hand = Hand::kKept)
      : sides_(&sides), maps_(std::move(maps)), hand_(hand) {}

  // Runs on to this share of its rounds.
  Status Advance(double share);

  const Both<VertexMap>& maps() const { return maps_; }
  // The bands' misfit times the Dirichlet energy, each summed over both directions. Either alone
  // often prefers a wrong map.
  double cost() const { return cost_; }

 private:
  const Both<Side>* sides_;
  Both<VertexMap> maps_;
  Hand hand_;
  size_t rounds_done_ = 0;
  double cost_ = 0;
};

// By area, in both directions.
double MeanBandMisfit(const Both<Side>& sides, const Both<VertexMap>& maps);

// The area mean of the distance in space between two maps' images, in both directions.
double MeanGap(const Both<Side>& sides, const Both<VertexMap>& a, const Both<VertexMap>& b);

}  // namespace smoothmap
