#include "transfer/looks/texel_map.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <deque>

#include "transfer/looks/filled.h"

namespace smoothmap {
namespace {

Eigen::Matrix2d EdgesOf(const UvTriangle& triangle) {
  Eigen::Matrix2d edges;
  edges << triangle[1] - triangle[0], triangle[2] - triangle[0];
  return edges;
}

// The least and the greatest x of the triangle between two heights.
std::pair<double, double> SpanBetween(const UvTriangle& triangle, double low, double high) {
  std::pair<double, double> span = {INFINITY, -INFINITY};
  for (size_t c = 0; c < 3; ++c) {
    const Eigen::Vector2d& a = triangle[c];
    const Eigen::Vector2d& b = triangle[(c + 1) % 3];
    if (a.y() == b.y() || std::max(a.y(), b.y()) < low || std::min(a.y(), b.y()) > high) continue;
    for (const double y : {low, high}) {
      const double x = std::lerp(a.x(), b.x(), std::clamp((y - a.y()) / (b.y() - a.y()), 0.0, 1.0));
      span = {std::min(span.first, x), std::max(span.second, x)};
    }
  }
  return span;
}

}  // namespace

double TexelMap::Overdraw(std::span<const UvTriangle> triangles, int size) {
  double sum = 0;
  for (const UvTriangle& triangle : triangles) {
    const Eigen::Matrix2d edges = EdgesOf(triangle);
    if (edges.determinant() != 0) sum += std::abs(edges.determinant()) / 2 + edges.norm() / size;
  }
  return sum;
}

StatusOr<TexelMap> TexelMap::Of(std::span<const UvTriangle> triangles, int size,
                                const StopCheck& stop) {
  constexpr double kMargin = 2;  // in texels; bilinear filtering reaches √2
  TexelMap map(size);
  SM_ASSIGN_OR_RETURN(map.owners_, Filled(static_cast<size_t>(size) * size, Owner(), stop));
  for (const UvTriangle& triangle : triangles) {
    for (const Eigen::Vector2d& uv : triangle)
      map.repeats_ = map.repeats_ || uv.minCoeff() < -1e-4 || uv.maxCoeff() > 1 + 1e-4;
  }
  // Inner rings first, so that a texel between two charts goes to the nearer.
  for (const double margin : {0.0, kMargin / 2, kMargin}) {
    for (uint32_t t = 0; t < triangles.size(); ++t) {
      SM_RETURN_IF_ERROR(CheckStop(stop));
      map.Draw(t, triangles[t], margin);
    }
  }
  return map;
}

void TexelMap::Draw(uint32_t number, const UvTriangle& triangle, double margin) {
  UvTriangle scaled;  // with texel centres at whole numbers, near the origin
  const Eigen::Vector2d tile = triangle[0].array().floor() * (repeats_ ? 1 : 0);
  for (size_t c = 0; c < 3; ++c) scaled[c] = (size_ * (triangle[c] - tile)).array() - 0.5;
  if (EdgesOf(triangle).determinant() == 0) return;
  const Eigen::Matrix2d to_weights = EdgesOf(scaled).inverse();
  if (!to_weights.allFinite()) return;
  const auto [top, bottom] = std::minmax({scaled[0].y(), scaled[1].y(), scaled[2].y()});
  const auto wrapped = [&](double place) -> int64_t {
    const auto texel = static_cast<int64_t>(place);
    if (texel >= 0 && texel < size_) return texel;
    return repeats_ ? (texel % size_ + size_) % size_ : -1;
  };
  for (double y = std::ceil(top - margin); y <= bottom + margin; ++y) {
    const auto [left, right] = SpanBetween(scaled, y - margin, y + margin);
    for (double x = std::ceil(left - margin); x <= right + margin && wrapped(y) >= 0; ++x) {
      if (wrapped(x) < 0) continue;
      Owner& owner = owners_[wrapped(y) * size_ + wrapped(x)];
      if (owner.triangle != kNone && margin > 0) continue;
      const Eigen::Vector2d place = to_weights * (Eigen::Vector2d(x, y) - scaled[0]);
      Eigen::Vector3d weights(1 - place.sum(), place[0], place[1]);
      if (owner.triangle != kNone) {
        shared_ += weights.minCoeff() > 1e-6 ? 1 : 0;
        continue;
      }
      // Far beyond a thin triangle, its plane says nothing.
      if (weights.minCoeff() < -1) weights = weights.cwiseMax(0) / weights.cwiseMax(0).sum();
      owner = {number, static_cast<float>(weights[1]), static_cast<float>(weights[2])};
      covered_ += margin == 0 ? 1 : 0;
    }
  }
}

Status TexelMap::Pad(std::span<Pixels* const> images, const StopCheck& stop) const {
  std::vector<bool> filled(owners_.size());
  for (size_t i = 0; i < filled.size(); ++i) filled[i] = owners_[i].triangle != kNone;
  std::deque<uint32_t> front;
  const auto spread = [&](uint32_t i) {
    const int x = static_cast<int>(i % size_);
    for (const int64_t j : {x > 0 ? int64_t{i} - 1 : -1, x + 1 < size_ ? int64_t{i} + 1 : -1,
                            int64_t{i} - size_, int64_t{i} + size_}) {
      if (j < 0 || j >= std::ssize(filled) || filled[j]) continue;
      filled[j] = true;
      for (Pixels* const image : images) image->texels[j] = image->texels[i];
      front.push_back(j);
    }
  };
  const auto goes_on = [&](size_t step) { return step % 65'536 != 0 || !Stopped(stop); };
  for (uint32_t i = 0; i < owners_.size() && goes_on(i); ++i) {
    if (owners_[i].triangle != kNone) spread(i);
  }
  for (size_t step = 0; !front.empty() && goes_on(step++); front.pop_front()) spread(front.front());
  return CheckStop(stop);
}

}  // namespace smoothmap
