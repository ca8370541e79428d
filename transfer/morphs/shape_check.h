// Reasons to distrust carried shapes.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "transfer/face/details.h"

namespace smoothmap {

class ShapeCheck {
 public:
  // Both must outlive it.
  ShapeCheck(const Correspondence& link, const Details& details);

  void Look(const std::string& name, const SparseRows& given, const SparseRows& carried);
  void AddOpenEye(const std::string& name) { names_[Fault::kNoEye].push_back(name); }

  // Each names its shapes.
  std::vector<std::string> Messages() const;
  // Whether the shapes have kept to a face that was found in its place, or went onto a copy. What
  // is wrong with the map elsewhere then does not show in them.
  bool AreSafeFromTheMap() const;

 private:
  enum class Fault { kNoMouth, kNoEye, kTorn, kCrumpled };

  // What a shape does to a triangle.
  struct Strain {
    float growth = 1;  // of its area
    float cosine = 1;  // of its turn
  };
  // Calls visit(triangle, area, strain) for each triangle of `side` that moves.
  template <typename Visit>
  void ForStrains(size_t side, const SparseRows& shape, const Visit& visit);
  void LookAtTriangles(const std::string& name, const SparseRows& given, const SparseRows& carried);

  const Correspondence& link_;
  const Details& details_;
  Both<IndexLists> triangles_around_;
  std::vector<uint32_t> rows_;    // of a shape, by vertex; kNone between calls
  std::vector<Strain> worst_;     // by vertex of the source; at rest between calls
  std::vector<Face> origins_;     // by vertex of the target: the source's that it goes by
  std::vector<bool> is_shown_;    // likewise
  std::vector<bool> is_planned_;  // likewise
  bool keeps_to_the_face_ = true;
  std::map<Fault, std::vector<std::string>> names_;
};

}  // namespace smoothmap
