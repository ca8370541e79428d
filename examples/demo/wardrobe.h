#pragma once

#include "asset/scene/scene.h"
#include "examples/creatures/creatures.h"

namespace smoothmap {

// A shirt with short sleeves and three buttons that lies on the ape, bound to the ape's skeleton.
Geometry MakeShirt(const Mesh& ape, const CreatureRig& rig);

// The hero with it as a second part, the node "Shirt".
Scene Wearing(Scene hero, Geometry shirt);

}  // namespace smoothmap
