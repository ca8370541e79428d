#include "core/numeric/search/spatial_order.h"

#include <algorithm>
#include <tuple>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

struct NumberedPoint {
  Eigen::Vector3f position;
  uint32_t number;
};

void SplitAlongWidestAxis(std::span<NumberedPoint> points) {
  constexpr size_t kRun = 16;
  if (points.size() <= kRun) return;
  size_t run = kRun;
  while (run * kRun < points.size()) run *= kRun;
  const size_t run_count = (points.size() + run - 1) / run;
  const size_t middle = run_count / 2 * run;

  Eigen::AlignedBox3f box;
  for (const NumberedPoint& point : points) box.extend(point.position);
  int axis = 0;
  box.sizes().maxCoeff(&axis);
  std::nth_element(points.begin(), points.begin() + middle, points.end(),
                   [axis](const NumberedPoint& a, const NumberedPoint& b) {
                     return a.position[axis] < b.position[axis];
                   });
  ForEachBlock(2, points.size() > 4000 ? 1 : 2, [&](size_t begin, size_t end) {
    if (begin == 0) SplitAlongWidestAxis(points.first(middle));
    if (end == 2) SplitAlongWidestAxis(points.subspan(middle));
  });
}

}  // namespace

std::vector<uint32_t> SpatialOrder(std::span<const Vec3> points) {
  std::vector<NumberedPoint> numbered(points.size());
  for (uint32_t i = 0; i < points.size(); ++i) numbered[i] = {points[i].cast<float>(), i};
  SplitAlongWidestAxis(numbered);
  std::vector<uint32_t> order(points.size());
  for (size_t i = 0; i < order.size(); ++i) order[i] = numbered[i].number;
  return order;
}

}  // namespace smoothmap
