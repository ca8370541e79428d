// Taking things out of a scene. An extension that is not known may name anything by its number, so
// in a scene that has one, what is taken out is only left unused, and no number changes.
#pragma once

#include <absl/functional/function_ref.h>
#include <vector>

#include "asset/scene/scene.h"

namespace smoothmap {

// The extensions of the scene that may name its parts by number.
std::vector<std::string> OpaqueExtensions(const Scene& scene);
// The same without VRM's, which follow when nodes are removed.
std::vector<std::string> UnknownExtensions(const Scene& scene);

// Gives each shown node a mesh that no other node has, so that it can be edited alone.
void UnshareMeshes(Scene& scene);

// Their children take their places, and stay where they are. Their animation channels go with them,
// and so do the skins that no node has. They must not be joints of another.
void RemoveNodes(Scene& scene, const std::vector<bool>& gone);

// Of one of a mesh's geometries, of which some polygon must stay; `kept` ascend. A primitive that
// is left with none is removed.
void KeepPolygons(SceneMesh& mesh, uint32_t geometry, std::span<const uint32_t> kept);

// Also removes the animations that are left empty. Returns the names of all that lost a channel.
std::vector<std::string> RemoveChannels(Scene& scene, absl::FunctionRef<bool(const Channel&)> gone);

void RemoveUnusedMeshes(Scene& scene);

// Removes those of the first `count` materials that nothing has.
void RemoveUnusedMaterials(Scene& scene, size_t count);

// Removes the textures that no material has, and the images that neither of them has.
void RemoveUnusedTextures(Scene& scene);

}  // namespace smoothmap
