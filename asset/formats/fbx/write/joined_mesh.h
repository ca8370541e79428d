#pragma once

#include "asset/materials/texture_use.h"
#include "asset/scene/scene.h"

namespace smoothmap::fbx {

// All geometries of a mesh as one, in FBX's terms: its vertices are control points, in the order of
// the file that they came from, and so are its polygons. Attributes are by corner.
Geometry JoinedMesh(const SceneMesh& mesh, std::span<const TextureUse> uses, Notes& notes);

}  // namespace smoothmap::fbx
