// Finds the source's organs by what its shapes and weights do to its rims, and never by names.
#pragma once

#include <optional>
#include <span>

#include "asset/scene/skin_weights.h"
#include "transfer/face/visage.h"

namespace smoothmap {

// Either may be empty.
struct Movers {
  std::span<const SparseRows> shapes;
  std::span<const SkinWeights> weights;
  bool is_wrapped = false;  // which may move any eye or mouth

  bool empty() const { return shapes.empty() && weights.empty() && !is_wrapped; }
};

// None if they move no eye and no mouth.
StatusOr<std::optional<Visage>> VisageOf(const Mesh& mesh, const Movers& movers,
                                         const StopCheck& stop);

// How much farther apart a shape brings the banks, in widths.
double PartingBy(const SparseRows& shape, const Aperture& aperture);

}  // namespace smoothmap
