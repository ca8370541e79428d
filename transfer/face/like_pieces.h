#pragma once

#include <vector>

#include "transfer/face/face_plan.h"

namespace smoothmap {

// A loose part of the target's face, and the source's in its place, on its carrier and of its size.
struct LikePiece {
  uint32_t part;
  Eigen::Matrix3d linear;
  std::vector<FacePoint> points;  // of the source's sheet, by vertex of the part
};

std::vector<LikePiece> LikePiecesOf(const FacePlan& plan, const StopCheck& stop);

}  // namespace smoothmap
