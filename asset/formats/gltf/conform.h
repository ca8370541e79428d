// Edits that make a scene one that glTF can hold, and that its validator passes.
#pragma once

#include "asset/scene/pose.h"
#include "core/base/stop.h"

namespace smoothmap::gltf {

// Gives every material its glTF form, with images in formats that glTF allows.
void ConformMaterials(Scene& scene, Notes& notes, const StopCheck& stop);

// Then: triangles only, and attributes by vertex, with all that the materials need.
void ConformMeshes(Scene& scene, Notes& notes, const StopCheck& stop);

// A vertex on a seam is stored once for each of its values there. The copies follow the geometry's
// own vertices; in a scene from glTF they follow all of the scene's, so that none is renumbered.
void SplitSeams(Scene& scene);

// Takes a mesh that lies far from the origin, as in a survey, to where float32 is fine enough for
// it. Its node or its skin then holds the offset.
void CentreFarMeshes(Scene& scene);

}  // namespace smoothmap::gltf
