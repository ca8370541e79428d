#include "asset/scene/skin_weights.h"

#include <algorithm>
#include <utility>

namespace smoothmap {

void KeepStrongest(std::vector<Influence>& influences, std::span<Influence> kept) {
  std::erase_if(influences, [](const Influence& influence) { return !(influence.weight > 1e-6F); });
  if (influences.empty()) influences.push_back({0, 1});
  std::ranges::sort(influences, {},
                    [](const Influence& i) { return std::pair(i.joint, i.weight); });
  for (size_t i = 1; i < influences.size(); ++i) {
    if (influences[i].joint == influences[i - 1].joint)
      influences[i].weight += std::exchange(influences[i - 1].weight, 0);
  }
  std::ranges::sort(influences, {},
                    [](const Influence& i) { return std::pair(-i.weight, i.joint); });
  influences.resize(kept.size());
  double total = 0;
  for (const Influence& influence : influences) total += influence.weight;
  for (size_t i = 0; i < kept.size(); ++i) {
    const auto [joint, weight] = influences[i];
    kept[i] = {weight > 0 ? joint : 0, static_cast<float>(weight / total)};
  }
  influences.clear();
}

SkinWeights StrongestFour(std::vector<Influence> influences) {
  SkinWeights weights;
  KeepStrongest(influences, weights);
  return weights;
}

SkinWeights WeightsAt(std::span<const SkinWeights> skin, const std::array<uint32_t, 3>& face,
                      const std::array<float, 3>& shares) {
  std::vector<Influence> influences;
  influences.reserve(12);
  for (size_t c = 0; c < 3; ++c) {
    for (const auto& [joint, weight] : skin[face[c]])
      influences.push_back({joint, shares[c] * weight});
  }
  return StrongestFour(std::move(influences));
}

float WeightOn(const SkinWeights& weights, uint32_t joint) {
  const auto* const found = std::ranges::find(weights, joint, &Influence::joint);
  return found == weights.end() ? 0 : found->weight;
}

float SharedWeight(std::span<const Influence> a, std::span<const Influence> b) {
  float shared = 0;
  for (const Influence& first : a) {
    for (const Influence& second : b)
      shared += first.joint == second.joint ? std::min(first.weight, second.weight) : 0;
  }
  return shared;
}

}  // namespace smoothmap
