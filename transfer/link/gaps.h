// The vertices of a mesh that have no match, and smooth values for them from those that have.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "asset/scene/skin_weights.h"
#include "asset/scene/sparse_rows.h"
#include "core/numeric/sparse/cholesky.h"
#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

// All numbers are the caller's. Each function replaces what the unmatched vertices had; on a
// proxy, those within a face of the rim may keep it.
class Gaps {
 public:
  // None if all or none of the surface is `matched`, or that is empty.
  static StatusOr<std::optional<Gaps>> Of(const RepairedMesh& mesh,
                                          const std::vector<bool>& matched,
                                          const StopCheck& stop = {});

  // Harmonically, `width` values a vertex.
  void Fill(std::span<float> values, size_t width) const;
  void Fill(std::span<SkinWeights> skin) const;
  // An offset dies away from the rim: a jaw must not move all that lies below it.
  SparseRows Faded(const SparseRows& offsets) const;

 private:
  // The system is solved on nodes: the surface's unmatched vertices, or those of a proxy.
  struct RimEdge {
    uint32_t node;
    uint32_t vertex;  // has a match
    double weight;
  };
  struct Filled {
    uint32_t vertex;
    Face nodes;
    std::array<float, 3> weights;
  };

  // Solves for the nodes, and calls take(place in filled_, value).
  template <typename Value, typename Take>
  void Spread(const Cholesky& factor, const Value& value_at, const Take& take) const;

  size_t node_count_ = 0;
  StopCheck stop_;  // after which a skin is left as it was
  std::vector<RimEdge> rim_;
  std::vector<Filled> filled_;  // by ascending vertex
  Cholesky harmonic_;
  Cholesky fading_;
};

}  // namespace smoothmap
