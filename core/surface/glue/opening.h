// A level without its glue, so that fused limbs hang free. docs/fused.md has the steps.
//
//   SM_ASSIGN_OR_RETURN(const Opening* opening, Opening::Of(level, 0));
//   if (opening != nullptr) ...solve on opening->LevelFrom(level)...
#pragma once

#include <string>

#include "core/surface/glue/glue.h"
#include "core/surface/proxy/level.h"

namespace smoothmap {

struct Opening {
  std::string name;
  Proxy proxy;
  std::vector<Seam> seams;  // between vertices of the full surface
  double gain = 0;          // as in Glue

  // The first takes sharp creases alone, and says whether a level is fused.
  static constexpr size_t kKinds = 2;

  // Null if it finds no glue.
  static StatusOr<const Opening*> Of(const Level& level, size_t kind);

  // A few vertices of the full surface, well apart, where the glue matters most.
  std::vector<uint32_t> Spots(const Surface& full) const;
  Level LevelFrom(const Level& level) const { return level.Through(proxy, name); }
  size_t Bytes() const { return proxy.Bytes() + BytesOf(seams); }
};

}  // namespace smoothmap
