#pragma once

#include <vector>

#include "asset/scene/sparse_rows.h"
#include "transfer/face/contact.h"
#include "transfer/face/like_pieces.h"

namespace smoothmap {

// Carries the face's part of each shape.
class FaceShapes {
 public:
  // Both must outlive it.
  static StatusOr<FaceShapes> Of(const Correspondence& link, const FacePlan& plan);

  // `plain` is what the map alone makes of the source's `shape`.
  SparseRows Mend(const SparseRows& shape, const SparseRows& plain);

 private:
  FaceShapes(const Correspondence& link, const FacePlan& plan);

  // Returns the skull's motion.
  Eigen::Affine3d MoveOrgan(size_t pair, bool& is_a_blink);
  void MoveRooted(std::span<const Eigen::Affine3d> skulls);
  void KeepOwnMotions();

  const Correspondence& link_;
  const FacePlan& plan_;
  std::vector<Contact> contacts_;   // by pair
  Membrane lashes_;                 // smooths them between their roots
  std::vector<uint32_t> vertices_;  // of the plan
  std::vector<LikePiece> likes_;
  Both<std::vector<Vec3>> offsets_;  // by vertex; zero between calls
};

}  // namespace smoothmap
