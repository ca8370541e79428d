#pragma once

#include "asset/scene/scene.h"
#include "examples/creatures/creatures.h"

namespace smoothmap {

// The ape as a game would have it: painted, with its skeleton, a morph target and a walk.
Scene MakeHero(const Mesh& ape, const CreatureRig& rig);

// The runner with a skeleton of its own, whose bones have other names, and no clips.
Scene MakeAthlete(const Mesh& runner, const CreatureRig& rig);

// The hero's walk on that skeleton without a mesh, as a library of motions would have it.
Scene AthletesWalk(const CreatureRig& rig);

// With a second part, the node "Sword", beside its vertex `hand`.
Scene WithSword(Scene hero, uint32_t hand);

}  // namespace smoothmap
