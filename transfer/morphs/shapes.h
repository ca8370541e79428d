// Blend shapes as face riggers keep them: a neutral mesh, and a whole mesh for each shape.
#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"

namespace smoothmap {

// Turns whole meshes into offsets from a neutral one, which must outlive it.
class ShapeReader {
 public:
  explicit ShapeReader(const Mesh& neutral);

  // From an OBJ file with the same vertices in the same order. It needs no faces; if it has any,
  // they are held against the neutral's.
  StatusOr<SparseRows> Read(std::string_view obj) const;

 private:
  const Mesh& neutral_;
  IndexLists triangles_around_;
  double least_offset_;
};

// Each shown morph target as an OBJ file: the flat view with its UVs, plus that target's offsets.
class ShapeWriter {
 public:
  explicit ShapeWriter(const Asset& asset);

  size_t size() const { return names_.size(); }
  // Made of the morph's name, safe as a file's name, and distinct in any case of its letters.
  const std::string& FileName(size_t shape) const { return names_[shape]; }
  std::string Format(size_t shape) const;

 private:
  Geometry neutral_;
  std::vector<std::string> names_;
  std::vector<SparseRows> offsets_;
};

}  // namespace smoothmap
