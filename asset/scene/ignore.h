// Leaving parts of an asset out of a match, by name.
#pragma once

#include <set>
#include <string>

#include "asset/scene/asset.h"

namespace smoothmap {

// Of the shown nodes that have or hold a mesh, and of their meshes, materials and OBJ groups.
std::set<std::string> PartNames(const Asset& asset);

// In the pattern, * stands for any text.
bool MatchesPattern(std::string_view name, std::string_view pattern);

// Fails on a pattern that names no part of any of the assets.
Status CheckPatterns(std::span<const Asset> assets, std::span<const std::string> patterns);

// By triangle of the flat view: whether a pattern names its part.
std::vector<bool> TrianglesNamed(const Asset& asset, std::span<const std::string> patterns);

// The flat view, with every triangle of a part that is hidden or that a pattern names shrunk to a
// point elsewhere. So no vertex or triangle changes its number, and the part's vertices follow the
// nearest surface.
StatusOr<Mesh> MeshWithout(const Asset& asset, std::span<const std::string> patterns);
// The same with all other parts. Some triangle must be named.
Mesh MeshWithOnly(const Asset& asset, std::span<const std::string> patterns);

void NoteHiddenMeshes(Asset& asset);

}  // namespace smoothmap
