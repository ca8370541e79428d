#include "transfer/rig/influences.h"

#include <algorithm>

#include "asset/scene/reshape.h"

namespace smoothmap {
namespace {

// Adds `share` of a vertex's weights as the file has them, naming nodes.
void AddStoredWeights(const Asset& asset, const RigFit& fit, uint32_t vertex, float share,
                      std::map<uint32_t, float>& sums) {
  const Instance& instance =
      *(std::ranges::upper_bound(asset.instances, vertex, {}, &Instance::first_vertex) - 1);
  const uint32_t skin = asset.scene.nodes[instance.node].skin;
  if (skin == kNone) {
    sums[fit.weights()[vertex][0].joint] += share;
    return;
  }
  for (const auto& [joint, weight] :
       asset.GeometryOf(instance).skin[vertex - instance.first_vertex])
    sums[asset.scene.skins[skin].joints[joint]] += share * weight;
}

}  // namespace

size_t InfluenceCount(const Asset& asset) {
  const auto counts = [](const Influence& influence) { return influence.weight > 0; };
  size_t most = 0;
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    for (size_t i = 0; !geometry.skin.empty() && i < geometry.vertex_count(); ++i)
      most = std::max<size_t>(most, std::ranges::count_if(geometry.skin[i], counts));
  }
  return most;
}

SkinTable WidenedWeights(const Correspondence& link, const Details& details, const Asset& source,
                         const RigFit& fit, std::span<const SkinWeights> weights, Notes& notes) {
  const size_t count = InfluenceCount(source);
  if (count <= SkinWeights().size()) return {};
  if (count > kMaxCarriedInfluences) {
    notes.Add("the source has up to {} influences a vertex, of which the heaviest {} are carried",
              count, kMaxCarriedInfluences);
  }
  SkinTable wide{kMaxCarriedInfluences,
                 std::vector<Influence>(kMaxCarriedInfluences * weights.size())};
  std::vector<Influence> influences;
  for (size_t j = 0; j < weights.size(); ++j) {
    Face corners{};
    std::array<float, 3> shares = {1, 0, 0};
    if (details.copy.has_value()) {
      corners.fill(details.copy->originals[j]);
    } else {
      corners = link.Corners(kSource, link.Point(kTarget, j).face);
      shares = link.Point(kTarget, j).weights;
    }
    // fitted + agreement × (stored − plain): all that four cut off, where the fit changed nothing.
    const SkinWeights plain = WeightsAt(fit.weights(), corners, shares);
    const float agreement = SharedWeight(plain, weights[j]);
    std::map<uint32_t, float> sums;
    for (const auto& [joint, weight] : weights[j]) sums[joint] += weight;
    for (const auto& [joint, weight] : plain) sums[joint] -= agreement * weight;
    for (size_t c = 0; c < 3; ++c)
      AddStoredWeights(source, fit, corners[c], agreement * shares[c], sums);
    for (const auto& [joint, weight] : sums) influences.push_back({joint, weight});
    KeepStrongest(influences, std::span(wide.influences).subspan(j * wide.width, wide.width));
  }
  return wide;
}

void CapInfluences(size_t most, Asset& asset) {
  std::vector<Influence> influences;
  for (const Instance& instance : asset.instances) {
    Geometry& geometry = asset.GeometryOf(instance);
    if (geometry.skin.width <= most) continue;
    const size_t width = (most + 3) / 4 * 4;
    const SkinTable old = std::exchange(
        geometry.skin, {width, std::vector<Influence>(width * geometry.vertex_count())});
    for (size_t i = 0; i < geometry.vertex_count(); ++i) {
      influences.assign(old[i].begin(), old[i].end());
      KeepStrongest(influences, std::span(geometry.skin.influences).subspan(i * width, most));
    }
    Reshape(geometry, {asset.scene, asset.pose, instance.node, old}, asset.PlacementOf(instance));
  }
}

}  // namespace smoothmap
