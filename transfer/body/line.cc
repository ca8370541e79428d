#include "transfer/body/line.h"

#include <limits>

namespace smoothmap {

double LengthOf(const Line& line) {
  double length = 0;
  for (size_t k = 1; k < line.size(); ++k) length += (line[k] - line[k - 1]).norm();
  return length;
}

Vec3 PointAlong(const Line& line, double length) {
  for (size_t k = 1; k < line.size(); ++k) {
    const Vec3 piece = line[k] - line[k - 1];
    if (length <= piece.norm()) return line[k - 1] + length * piece.normalized();
    length -= piece.norm();
  }
  return line.back();
}

double AlongTo(const Line& line, const Vec3& place) {
  double least = std::numeric_limits<double>::infinity();
  double best = 0;
  double start = 0;
  for (size_t k = 1; k < line.size(); ++k) {
    const Vec3 piece = line[k] - line[k - 1];
    const double along = std::clamp(piece.normalized().dot(place - line[k - 1]), 0.0, piece.norm());
    const double gap = (line[k - 1] + along * piece.normalized() - place).squaredNorm();
    if (gap < least) best = start + along;
    least = std::min(least, gap);
    start += piece.norm();
  }
  return best;
}

}  // namespace smoothmap
