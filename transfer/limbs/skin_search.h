#pragma once

#include <span>
#include <vector>

#include "core/numeric/search/box_tree.h"
#include "transfer/body/outline.h"

namespace smoothmap {

// Some samples of a skin, to be searched by place and normal together.
class SkinSearch {
 public:
  // Numbers are places in `samples`. They may move later, and are found fast if neighbours stay so.
  explicit SkinSearch(std::span<const SkinSample> samples);
  void Move(std::span<const SkinSample> samples);

  struct Partner {
    uint32_t sample;
    double gap;
  };
  // For each of the samples of `other`.
  std::vector<Partner> PartnersOf(const SkinSearch& other) const;

 private:
  static constexpr size_t kWidth = 6;

  std::vector<uint32_t> order_;
  FloatMatrix rows_;
  BoxTree tree_;
};

}  // namespace smoothmap
