#include "transfer/limbs/skin_search.h"

#include "core/numeric/search/spatial_order.h"

namespace smoothmap {

SkinSearch::SkinSearch(std::span<const SkinSample> samples)
    : rows_(samples.size(), kWidth), tree_(samples.size(), RoundUp(kWidth, 4)) {
  std::vector<Vec3> places;
  for (const SkinSample& sample : samples) places.push_back(sample.place);
  order_ = SpatialOrder(places);
  Move(samples);
}

void SkinSearch::Move(std::span<const SkinSample> samples) {
  constexpr double kNormalLength = 0.03;
  for (size_t row = 0; row < order_.size(); ++row) {
    const SkinSample& sample = samples[order_[row]];
    Eigen::Vector3f::Map(rows_.Row(row)) = sample.place.cast<float>();
    Eigen::Vector3f::Map(rows_.Row(row) + 3) = (kNormalLength * sample.normal).cast<float>();
  }
  tree_.SetColumns(0, rows_, kWidth);
}

std::vector<SkinSearch::Partner> SkinSearch::PartnersOf(const SkinSearch& other) const {
  using Row = Eigen::Vector<float, kWidth>;
  const std::vector<uint32_t> nearest = *tree_.FindNearest(other.rows_);  // only a stop fails it
  std::vector<Partner> partners(nearest.size());
  for (size_t row = 0; row < nearest.size(); ++row) {
    partners[other.order_[row]] = {
        order_[nearest[row]],
        (Row::Map(other.rows_.Row(row)) - Row::Map(rows_.Row(nearest[row]))).norm()};
  }
  return partners;
}

}  // namespace smoothmap
