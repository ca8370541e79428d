// The parts of the reader. Faults in what a viewer needs to show the shape refuse the file; any
// other leaves that thing out, with a note.
#pragma once

#include "asset/formats/gltf/document.h"

namespace smoothmap::gltf {

// `object` without the `modelled` members, and without extensions that name accessors or buffer
// views, whose numbers do not last.
Json RestOf(const Json& object, std::initializer_list<std::string_view> modelled, Notes& notes);

// Runs body(), and turns a fault into a note.
template <typename Body>
void OrLeftOut(const std::string& what, Notes& notes, const Body& body) try {
  Within(what + " is left out", body);
} catch (const std::invalid_argument& error) {
  notes.Add("{}", Printable(error.what()));
}

// Finite numbers; none if there is no such list.
std::vector<double> WeightsIn(const Json& object);

SceneMesh ReadMesh(Document& document, size_t index, Notes& notes);
Appearance ReadAppearance(Document& document, Notes& notes);
// After the scene's nodes and meshes.
void ReadAnimations(Document& document, Scene& scene);

}  // namespace smoothmap::gltf
