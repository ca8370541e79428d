#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace smoothmap {

struct Influence {
  uint32_t joint = 0;
  float weight = 0;
};

// Distinct joints, heaviest first, whose weights sum to 1; spare entries are all zero.
using SkinWeights = std::array<Influence, 4>;

// Adds up repeated joints, and fills `kept` with the heaviest, as SkinWeights are. With no weight
// at all, joint 0 gets it. `influences` is used up.
void KeepStrongest(std::vector<Influence>& influences, std::span<Influence> kept);
SkinWeights StrongestFour(std::vector<Influence> influences);

// At a point of a face, from `skin` by vertex.
SkinWeights WeightsAt(std::span<const SkinWeights> skin, const std::array<uint32_t, 3>& face,
                      const std::array<float, 3>& shares);

float WeightOn(const SkinWeights& weights, uint32_t joint);

// From 0, for no joint in common, to 1 for the same weights.
float SharedWeight(std::span<const Influence> a, std::span<const Influence> b);

}  // namespace smoothmap
