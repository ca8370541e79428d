#pragma once

#include "tests/support/scenes.h"
#include "transfer/job/way.h"

namespace smoothmap::test {

// Vertex i of the source goes to vertex i of the target, modulo its count.
inline StatusOr<Asset> Carried(Asset source, Asset target, const TransferOptions& options,
                               Notes& notes) {
  SM_RETURN_IF_ERROR(PrepareTransfer(source, target, options));
  PointMap map{Iota(source.mesh.vertex_count()), {}};
  for (uint32_t& vertex : map.vertices) vertex %= target.mesh.vertex_count();
  const auto link = Must(Correspondence::Of({&source.mesh, &target.mesh}, {map, {}}));
  const RigGuide guide = Must(GuideFor(source, {source.mesh, target.mesh}, {}));
  SM_ASSIGN_OR_RETURN(Transferred result,
                      Transfer(link, guide, {}, source, target, options, notes));
  return std::move(result.asset);
}

inline TransferOptions Only(const std::string& list) { return {.carry = Must(Carry::Parse(list))}; }

inline Asset Bare(const Mesh& mesh) { return Shown(SceneOf(ToGeometry(mesh))); }

}  // namespace smoothmap::test
