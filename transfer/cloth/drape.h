#pragma once

#include "asset/scene/skin_weights.h"
#include "asset/scene/sparse_rows.h"
#include "transfer/cloth/fabric.h"

namespace smoothmap {

// Values for clothes in place, from those of the points under them. They stay where the fabric is
// held, and elsewhere give way to those that strain its springs least. All are by the target's
// vertices, as the caller numbers them.
class Drape {
 public:
  // What `link` has repaired must outlive it.
  static StatusOr<Drape> Of(const Correspondence& link, const Allowance& allowance);

  const Fabric& fabric() const { return fabric_; }

  // `width` values a vertex.
  void Fill(std::span<double> values, size_t width) const;
  Status Fill(std::span<SkinWeights> skin, const StopCheck& stop) const;
  SparseRows Filled(const SparseRows& offsets) const;

 private:
  // What a vertex adds to a row: one that is held, or the row's own.
  struct Pull {
    uint32_t row;
    uint32_t vertex;
    double weight;
  };

  // Calls visit(vertex, row) for each that is not held.
  template <typename Visit>
  void ForFree(const Visit& visit) const;
  // Calls visit(vertex, corners, shares) for each of a button, with its seat. The seat's own
  // vertex, if it has one, thereby keeps its value.
  template <typename Visit>
  void ForButtons(const Visit& visit) const;

  const RepairedMesh* target_ = nullptr;
  Fabric fabric_;
  std::vector<uint32_t> rows_;     // by vertex of the surface; kNone if it is held
  std::vector<uint32_t> buttons_;  // likewise: the one that it is part of, or kNone
  size_t row_count_ = 0;
  std::vector<Pull> pulls_;
  Cholesky factor_;
};

}  // namespace smoothmap
