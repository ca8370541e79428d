#pragma once

#include "transfer/carry.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// Lays the source's scene, whose meshes must be unshared, onto the target: its vertices, normals,
// morph targets, skeleton and animations. Takes out the kinds that are not in `carry`.
Status Wrap(const Correspondence& link, Asset& source, const Carry& carry);

}  // namespace smoothmap
