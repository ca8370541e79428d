#include "core/transfer/skin.h"

#include "core/base/parallel.h"

namespace smoothmap {

std::vector<SkinWeights> TransferSkin(const Correspondence& link,
                                      std::span<const SkinWeights> skin) {
  std::vector<SkinWeights> transferred(link.mesh(kTarget).vertex_count());
  ForEachIndex(transferred.size(), [&](size_t j) {
    std::vector<Influence> influences;
    influences.reserve(12);
    link.ForSourceCorners(j, [&](size_t i, float share) {
      for (const auto& [joint, weight] : skin[i]) influences.push_back({joint, share * weight});
    });
    transferred[j] = StrongestFour(std::move(influences));
  });
  return transferred;
}

}  // namespace smoothmap
