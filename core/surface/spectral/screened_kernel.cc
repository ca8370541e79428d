#include "core/surface/spectral/screened_kernel.h"

#include <algorithm>

#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surface/spectral/screened_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// image = (W + diag(d)) direction
HWY_INLINE void Apply(ScreenedSystem& system) {
  const hn::CappedTag<float, 4> tag;
  // Vector stores may alias anything, so the arrays' addresses are read once.
  const float* const diagonal = system.diagonal.data();
  const ScreenedSystem::Edges* const edges = system.edges.data();
  for (size_t lane = 0; lane < 4; lane += hn::MaxLanes(tag)) {
    const float* const in = system.direction.front().data() + lane;
    float* const out = system.image.front().data() + lane;
    const auto less = [&](auto sum, float weight, size_t end) HWY_ATTR {
      return hn::NegMulAdd(hn::Set(tag, weight), hn::Load(tag, in + 4 * end), sum);
    };
    for (size_t i = 0, size = system.edges.size(); i < size; ++i) {
      // Two sums, to halve the chain of dependent additions.
      auto first = hn::Mul(hn::Set(tag, diagonal[i]), hn::Load(tag, in + 4 * i));
      auto second = hn::Zero(tag);
#pragma GCC unroll 3
      for (size_t e = 0; e < 3; ++e) {
        first = less(first, edges[i].weights[e], edges[i].ends[e]);
        second = less(second, edges[i].weights[3 + e], edges[i].ends[3 + e]);
      }
      hn::Store(hn::Add(first, second), tag, out + 4 * i);
    }
    for (const auto [vertex, end, weight] : system.further_edges) {
      float* const own = out + 4 * size_t{vertex};
      hn::Store(less(hn::Load(tag, own), weight, end), tag, own);
    }
  }
}

}  // namespace

float TakeStepKernel(ScreenedSystem& system, float energy) {
  constexpr float kFloor = 1e-30F;
  const hn::CappedTag<float, 8> tag;  // no wider, so that AVX2 and AVX-512 sum alike
  constexpr size_t kStep = hn::MaxLanes(tag);
  const size_t count = 4 * system.edges.size();
  const float* const inverse = system.inverse_diagonal.front().data();
  const float* const image = system.image.front().data();
  float* const correction = system.correction.front().data();
  float* const residual = system.residual.front().data();
  float* const direction = system.direction.front().data();
  Apply(system);

  auto sum = hn::Zero(tag);
  for (size_t i = 0; i < count; i += kStep)
    sum = hn::Add(sum, hn::Mul(hn::LoadU(tag, image + i), hn::LoadU(tag, direction + i)));
  const auto length =
      hn::Set(tag, energy / std::max(hn::GetLane(hn::SumOfLanes(tag, sum)), kFloor));

  sum = hn::Zero(tag);
  for (size_t i = 0; i < count; i += kStep) {
    const auto r = hn::NegMulAdd(length, hn::LoadU(tag, image + i), hn::LoadU(tag, residual + i));
    hn::StoreU(r, tag, residual + i);
    sum = hn::MulAdd(hn::Mul(hn::LoadU(tag, inverse + i), r), r, sum);
  }
  const float next_energy = hn::GetLane(hn::SumOfLanes(tag, sum));

  const auto keep = hn::Set(tag, next_energy / energy);
  for (size_t i = 0; i < count; i += kStep) {
    const auto d = hn::LoadU(tag, direction + i);
    hn::StoreU(hn::MulAdd(length, d, hn::LoadU(tag, correction + i)), tag, correction + i);
    hn::StoreU(
        hn::MulAdd(hn::LoadU(tag, inverse + i), hn::LoadU(tag, residual + i), hn::Mul(keep, d)),
        tag, direction + i);
  }
  return next_energy;
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

float TakeStep(ScreenedSystem& system, float energy) {
  return SM_DISPATCH(TakeStepKernel)(system, energy);
}

}  // namespace smoothmap
#endif
