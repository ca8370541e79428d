#include "core/solve/start/starts.h"

#include "core/base/parallel.h"
#include "core/numeric/search/box_tree.h"
#include "core/surface/mesh/geodesics.h"

namespace smoothmap {

MapsOr MatchFeatures(const Both<FloatMatrix>& features, const StopCheck& stop) {
  Both<VertexMap> maps;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(maps[side], NearestRows(features[side], features[1 - side],
                                                features[side].columns(), stop));
    return OkStatus();
  }));
  return maps;
}

VertexMap InvertMap(const VertexMap& map, const Surface& to) {
  return DistancesFrom(to, map).nearest;
}

}  // namespace smoothmap
