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
  // Whether the last shape shut an eye of the source, and left the target's in sight.
  bool has_left_an_eye_open() const { return has_left_an_eye_open_; }

 private:
  FaceShapes(const Correspondence& link, const FacePlan& plan);

  // Returns the skull's motion.
  Eigen::Affine3d MoveOrgan(size_t pair);
  void MoveRooted(std::span<const Eigen::Affine3d> skulls);
  void KeepOwnMotions();

  const Correspondence& link_;
  const FacePlan& plan_;
  std::vector<Contact> contacts_;   // by pair
  Membrane lashes_;                 // smooths them between their roots
  std::vector<uint32_t> vertices_;  // of the plan
  std::vector<LikePiece> likes_;
  Both<std::vector<Vec3>> offsets_;  // by vertex; zero between calls
  bool is_a_blink_ = false;
  bool has_left_an_eye_open_ = false;
};

}  // namespace smoothmap
