#pragma once

#include "asset/scene/scene.h"

namespace smoothmap {

// A packer such as gltfpack stores UVs in a range of its own, and has a transform on each texture
// take them back. This moves such transforms into the UVs, which then hold without their materials.
// One that an artist made, to repeat a texture or to choose a part of it, stays.
void UnpackUvs(Scene& scene);

}  // namespace smoothmap
