#pragma once

#include "transfer/link/correspondence.h"
#include "transfer/rig/guide.h"

namespace smoothmap {

// What the stand-in lacks, such as a hat, an axe or wings, takes the weights of the skin that it
// grows from. On an unlike build, skin that the map sends far from where the stand-in has it
// takes the nearest instead. `weights` are by the target's vertices.
Status RideOnTheBody(const Correspondence& link, const Figure& figure, const StandIn& stand_in,
                     std::vector<SkinWeights>& weights);

// The farther from the stand-in, the less such a thing follows a finger, or a limb that it only
// grows beside.
Status SteadyRiders(const Figure& figure, const StandIn& stand_in, const StopCheck& stop,
                    std::vector<SkinWeights>& weights);

}  // namespace smoothmap
