#include <cmath>

#include "transfer/preview/preview.h"

namespace smoothmap {

Heat ConfidenceHeat(const Both<std::vector<float>>& confidence) {
  Heat heat{"confidence", {"1", "0"}, {}};
  for (const size_t side : {kSource, kTarget}) {
    for (uint32_t i = 0; i < confidence[side].size(); ++i)
      heat.values[side].push_back({i, 1 - confidence[side][i]});
  }
  return heat;
}

Heat ErrorHeat(const std::vector<VertexPair>& truth, const Both<std::vector<float>>& errors) {
  Heat heat{"error", {"0", "15"}, {}};
  for (const size_t side : {kSource, kTarget}) {
    const std::vector<float>& shown = errors[side].empty() ? errors[1 - side] : errors[side];
    for (size_t i = 0; i < shown.size(); ++i)
      heat.values[side].push_back({truth[i][side], shown[i] / 15});
  }
  return heat;
}

Heat BestHeat(const Correspondence& link, const Both<std::vector<float>>& confidence) {
  if (!confidence[kSource].empty()) return ConfidenceHeat(confidence);
  Heat heat{"stretch", {"1", "4"}, {}};
  for (const size_t side : {kSource, kTarget}) {
    const Surface& from = link.repaired(side).surface;
    for (size_t i = 0; i < from.size(); ++i) {
      double length = 0;
      double image_length = 0;
      for (const uint32_t j : from.neighbours[i]) {
        length += (from.positions[i] - from.positions[j]).norm();
        image_length += (link.ImageOfSurface(side, i) - link.ImageOfSurface(side, j)).norm();
      }
      const double ratio = image_length / link.repaired(1 - side).surface.scale / length;
      heat.values[side].push_back(
          {from.given_vertex[i], static_cast<float>(std::abs(std::log2(ratio + 1e-9)) / 2)});
    }
  }
  return heat;
}

}  // namespace smoothmap
