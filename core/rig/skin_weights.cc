#include "core/rig/skin_weights.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace smoothmap {

SkinWeights StrongestFour(std::vector<Influence> influences) {
  std::erase_if(influences, [](const Influence& influence) { return !(influence.weight > 1e-6F); });
  if (influences.empty()) return {{{0, 1}}};
  std::ranges::stable_sort(influences, {}, &Influence::joint);
  for (size_t i = 1; i < influences.size(); ++i) {
    if (influences[i].joint == influences[i - 1].joint)
      influences[i].weight += std::exchange(influences[i - 1].weight, 0);
  }
  std::ranges::stable_sort(influences, std::greater(), &Influence::weight);
  influences.resize(4);
  double total = 0;
  for (const Influence& influence : influences) total += influence.weight;
  SkinWeights weights;
  for (size_t i = 0; i < 4 && influences[i].weight > 0; ++i) {
    weights[i] = {influences[i].joint, static_cast<float>(influences[i].weight / total)};
  }
  return weights;
}

}  // namespace smoothmap
