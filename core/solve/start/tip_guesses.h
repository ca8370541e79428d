#pragma once

#include "core/solve/start/tips.h"

namespace smoothmap {

// Pairs of places in the two lists of tips, ascending.
using TipPairing = std::vector<VertexPair>;

// The `count` likeliest ways to pair four to six tips, of which none holds another. They go by the
// distances between the tips and to the `known` landmarks, by bulge, and by what they leave out.
std::vector<TipPairing> LikelyPairings(const Both<Side>& sides, const Both<const Tips*>& tips,
                                       const LandmarkDistances& known, size_t count);

// Those of the landmarks, and then those of the tips.
Both<std::vector<LandmarkDistances::Field>> FieldsWithTips(const LandmarkDistances& known,
                                                           const Both<const Tips*>& tips);

// Among those: the landmarks, and the pairs of tips that lie near none of them.
std::vector<VertexPair> ChoiceWith(const TipPairing& pairing, const Both<const Tips*>& tips,
                                   const LandmarkDistances& known);

// With the tips of `side`, and where `map` takes them, as landmarks.
StatusOr<LandmarkDistances> ImpliedDistances(const Both<Side>& sides, size_t side,
                                             const VertexMap& map);

}  // namespace smoothmap
