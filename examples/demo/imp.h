#pragma once

#include "asset/scene/scene.h"

namespace smoothmap {

// A cartoon with no rig: a huge head with horns, a pot belly, thin arms and stubby legs. Painted.
Scene MakeImp();

}  // namespace smoothmap
