#pragma once

#include "transfer/body/figure.h"
#include "transfer/rig/skeleton.h"

namespace smoothmap {

// Replaces the turns that the skin gave the joints by turns from their bones' directions, since a
// map slides around a limb or a skull. `joints` are where they were in the source.
//
// In a target that `stands`, only arms and two legs are aimed: the slope of a spine or of a foot is
// its build, and no pose. In any other, a turn too great for a slide is kept too, unless it
// would twist skin in the middle that is `mirrored`.
void TurnByDirections(const Figure& figure, std::span<const Joint> joints, bool stands,
                      const std::vector<bool>& mirrored, RefittedSkeleton& skeleton);

}  // namespace smoothmap
