#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "asset/scene/notes.h"

namespace smoothmap {

// A morph target as it is seen: those of one name in several meshes are one.
struct MorphName {
  std::string name;  // distinct; "morph_N" for one that has none
  double weight = 0;
  std::vector<std::pair<uint32_t, uint32_t>> targets;  // a place in instances, and in its targets
};
std::vector<MorphName> ShownMorphs(const Asset& asset);

// What it does to the flat view.
SparseRows OffsetsOf(const MorphName& morph, const Asset& asset);
// And what each does.
std::vector<SparseRows> ShapesOf(const Asset& asset);

// Refuses more, all meshes together, than one mesh may have.
Status CheckMorphCount(const Asset& asset, size_t further = 0);

// Gives morph targets to the meshes that they move. The meshes must be unshared, and are shown as
// before: `weight` is taken to be part of their shape already.
class MorphAdder {
 public:
  explicit MorphAdder(Asset& asset) : asset_(asset) {}

  // `offsets` are of the flat view.
  void Add(const std::string& name, double weight, const SparseRows& offsets);
  // Widens the animations of weights.
  void Finish();

 private:
  void Begin(uint32_t node, const std::string& name, double weight);

  Asset& asset_;
};

// Leaves the meshes, which must be unshared, as their weights shape them.
void RemoveMorphs(Asset& asset, Notes& notes);

}  // namespace smoothmap
