// From a fit between the levels to the full surfaces. Pairs are by side.
#pragma once

#include "core/match/fit_setup.h"
#include "core/solve/fit/snap.h"

namespace smoothmap {

// The whole template on the whole scan, with the landmarks at their exact places.
StatusOr<Draped> Drape(const MatchPlan& plan, const Workspace& work, const LevelFit& fit);

// Precise maps between a draped template and its scan.
Both<PointMap> MapsOfDraped(const Workspace& work, const LevelFit& fit, const Draped& draped);

// Neither a vertex that is left out has a match, nor one that lands on such a vertex. In a partial
// match, for which `draped` is given, it must also lie on the other surface and face as that does.
Both<std::vector<bool>> MatchedVertices(const MatchPlan& plan, const Workspace& work,
                                        const LevelFit& fit, const Both<PointMap>& maps,
                                        const Draped* draped);

}  // namespace smoothmap
