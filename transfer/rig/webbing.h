// Where a target is fused, each side of the glue takes the weights of its own limb. The faces
// between them stretch as soon as a limb moves.
#pragma once

#include "asset/scene/asset.h"
#include "asset/scene/notes.h"
#include "core/surface/mesh/geodesics.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

class Webbing {
 public:
  // `weights` are by the target's vertices. Both must outlive it.
  Webbing(const Correspondence& link, std::span<const SkinWeights> weights)
      : link_(link), weights_(weights), paths_(link.repaired(kSource).surface) {}

  // Whether two neighbours follow other joints, and land far apart along the source's surface.
  bool Spans(uint32_t a, uint32_t b);
  // Whether a polygon has such an edge. Its corners count from `first_vertex`.
  bool Has(std::span<const uint32_t> corners, uint32_t first_vertex);

 private:
  const Correspondence& link_;
  std::span<const SkinWeights> weights_;
  PathFinder paths_;
};

// Names those faces in a note, and leaves them out of the target if `remove` is set.
Status ReportWebbing(const Correspondence& link, std::span<const SkinWeights> weights, bool remove,
                     Asset& target, Notes& notes);

}  // namespace smoothmap
