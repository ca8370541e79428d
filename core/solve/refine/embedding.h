// What a method is: a way to place both meshes in one space, given the last round's maps, so that
// each vertex's nearest neighbour is its next match.
#pragma once

#include <memory>
#include <span>

#include "core/numeric/search/box_tree.h"
#include "core/solve/options/options.h"
#include "core/solve/refine/functional_map.h"

namespace smoothmap {

struct RoundInput {
  ScheduledRound round;
  std::span<const uint32_t> map;
  std::span<const uint32_t> reverse;
  std::span<const Vec3> image;  // Xt[map]
  const MapMoments& moments;
  const MapMoments& reverse_moments;
};

class Embedding {
 public:
  virtual ~Embedding() = default;

  // Basis sizes must never fall from one call to the next.
  virtual Status Update(const RoundInput& input) = 0;

  const FloatMatrix& queries() const { return queries_; }  // the vertices of s
  const BoxTree& points() const { return points_; }        // the vertices of t

 protected:
  Embedding(const Direction& direction, size_t max_dimensions, size_t leading = SIZE_MAX)
      : direction_(direction),
        queries_(direction.from.size(), max_dimensions + FloatMatrix::kColumnTile - 1),
        points_(direction.to.size(), max_dimensions, leading) {}

  Direction direction_;
  FloatMatrix queries_;
  BoxTree points_;
};

using EmbeddingOr = StatusOr<std::unique_ptr<Embedding>>;

// The methods with a smoothness energy: positions, normals and prices beside the spectral columns.
EmbeddingOr MakeSmoothEmbedding(const Direction& direction, const RefineOptions& options);

// `zoomout`, `discrete` and `icp`: spectral columns alone.
EmbeddingOr MakeSpectralEmbedding(const Direction& direction, const RefineOptions& options);

}  // namespace smoothmap
