#include "core/solve/fit/height_kernel.h"

#include <algorithm>

#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/fit/height_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, 8>;
constexpr int kLanes = hn::MaxLanes(Tag());

HWY_INLINE auto All(float value) { return hn::Set(Tag(), value); }

}  // namespace

void DrawHeightsKernel(std::span<const Eigen::Vector3f> corners, std::span<const Face> faces,
                       FloatMatrix& heights) {
  float* const pixels = heights.Row(0);
  const size_t stride = heights.stride();
  for (const Face& face : faces) {
    const float* const a = corners[face[0]].data();
    const float* const b = corners[face[1]].data();
    const float* const c = corners[face[2]].data();
    const std::array u = {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
    const std::array v = {c[0] - a[0], c[1] - a[1], c[2] - a[2]};
    const float area = u[0] * v[1] - u[1] * v[0];
    if (area == 0) continue;
    const float inverse = 1 / area;
    const int left = static_cast<int>(std::min(std::min(a[0], b[0]), c[0])) + 1;
    const int right = static_cast<int>(std::max(std::max(a[0], b[0]), c[0]));
    const int bottom = static_cast<int>(std::min(std::min(a[1], b[1]), c[1])) + 1;
    const int top = static_cast<int>(std::max(std::max(a[1], b[1]), c[1]));

    for (int x = left / kLanes * kLanes; x <= right; x += kLanes) {
      const auto across = hn::Sub(hn::Iota(Tag(), static_cast<float>(x)), All(a[0]));
      const auto first_s = hn::Mul(across, All(v[1] * inverse));
      const auto first_t = hn::Mul(across, All(-u[1] * inverse));
      for (int y = bottom; y <= top; ++y) {
        const auto up = All(static_cast<float>(y) - a[1]);
        const auto s = hn::MulAdd(up, All(-v[0] * inverse), first_s);
        const auto t = hn::MulAdd(up, All(u[0] * inverse), first_t);
        const auto covered = hn::And(hn::Ge(hn::Min(s, t), All(0)), hn::Le(hn::Add(s, t), All(1)));
        const auto height = hn::MulAdd(t, All(v[2]), hn::MulAdd(s, All(u[2]), All(a[2])));
        float* const row = pixels + y * stride + x;
        hn::Store(hn::Max(hn::Load(Tag(), row), hn::IfThenElseZero(covered, height)), Tag(), row);
      }
    }
  }
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

void DrawHeights(std::span<const Eigen::Vector3f> corners, std::span<const Face> faces,
                 FloatMatrix& heights) {
  SM_DISPATCH(DrawHeightsKernel)(corners, faces, heights);
}

}  // namespace smoothmap
#endif
