#pragma once

#include "asset/scene/scene.h"
#include "examples/creatures/creatures.h"

namespace smoothmap {

// The ape as a game would have it: painted, with its skeleton, a morph target and a walk.
Scene MakeHero(const Mesh& ape, const CreatureRig& rig);

// With a second part, the node "Sword", beside its vertex `hand`.
Scene WithSword(Scene hero, uint32_t hand);

}  // namespace smoothmap
