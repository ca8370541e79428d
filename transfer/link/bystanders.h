// A bystander is a node that was left out of the match and mostly lies far from what was matched,
// as a floor or a second character does. Hair that was left out is none.
#pragma once

#include "asset/scene/asset.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// By node.
std::vector<bool> FindBystanders(const Correspondence& link, size_t side, const Asset& asset);

// Takes them off the target's lists of what is shown, so that a transfer passes them by.
void SetBystandersAside(const Correspondence& link, Asset& target, Notes& notes);

}  // namespace smoothmap
