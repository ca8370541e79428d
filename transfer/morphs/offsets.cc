#include "transfer/morphs/offsets.h"

#include <algorithm>

namespace smoothmap {

OffsetTransfer::OffsetTransfer(const Correspondence& link)
    : link_(link), carried_(link.mesh(kSource).vertex_count(), Vec3::Zero()) {
  users_ = IndexLists::Collect(carried_.size(), [&](const auto& add) {
    for (uint32_t j = 0; j < link.mesh(kTarget).vertex_count(); ++j) {
      link.ForSourceCorners(j, [&](uint32_t i, float weight) {
        if (weight > 0) add(i, j);
      });
    }
  });
}

SparseRows OffsetTransfer::Carry(const SparseRows& offsets) {
  std::vector<uint32_t> moved;
  for (size_t row = 0; row < offsets.size(); ++row) {
    const uint32_t i = offsets.vertices[row];
    carried_[i] = link_.motion().similarities[i] * offsets.Offset(row);
    moved.insert(moved.end(), users_[i].begin(), users_[i].end());
  }
  std::ranges::sort(moved);
  moved.erase(std::unique(moved.begin(), moved.end()), moved.end());
  SparseRows result;
  for (const uint32_t j : moved) {
    Vec3 offset = Vec3::Zero();
    link_.ForSourceCorners(j, [&](uint32_t i, float weight) { offset += weight * carried_[i]; });
    result.AddOffset(j, offset);
  }
  for (const uint32_t i : offsets.vertices) carried_[i].setZero();
  return link_.gaps() == nullptr ? result : link_.gaps()->Faded(result);
}

}  // namespace smoothmap
