#pragma once

#include "transfer/rig/rig_fit.h"

namespace smoothmap {

// Gives each rigid loose part of the target one set of weights, so that it keeps its shape. A part
// is rigid if one joint all but moves it alone, as a helmet; if it is closed, and mostly one
// joint's or beside its bones, as a robot's shin or a satchel; if it is long hair; or if it is
// small, as a button. One that has its like in the source keeps the weights of that. `weights` are
// by the target's vertices.
Status StiffenLooseParts(const Correspondence& link, const RigFit& fit, const Figure& figure,
                         std::vector<SkinWeights>& weights);

}  // namespace smoothmap
