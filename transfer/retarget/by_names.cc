#include "transfer/retarget/by_names.h"

#include <algorithm>
#include <unordered_map>

#include "transfer/rig/rig_fit.h"

namespace smoothmap {
namespace {

class BoneNames {
 public:
  // A mesh may have the name of a bone, so bones come first.
  explicit BoneNames(const Asset& asset) {
    const std::vector<uint32_t> carriers = NodeCarriers(asset);
    for (const bool of_bones : {true, false}) {
      for (const uint32_t node : asset.pose.order) {
        const std::string& name = asset.scene.nodes[node].name;
        if ((carriers[node] == node) != of_bones || name.empty() ||
            !nodes_.try_emplace(name, node).second)
          continue;
        names_.push_back(name);
      }
      if (of_bones) bones_ = names_;
    }
  }

  const std::vector<std::string>& bones() const { return bones_; }
  const std::vector<std::string>& names() const { return names_; }
  uint32_t Find(const std::string& name) const {
    const auto found = nodes_.find(name);
    return found == nodes_.end() ? kNone : found->second;
  }

  // The longest start that over half of the bones' names share. Sorted, they hold the middle one.
  std::string SharedStart() const {
    constexpr size_t kLongest = 64;
    std::vector<std::string> sorted = bones_;
    std::ranges::sort(sorted);
    std::string start = sorted.empty() ? "" : sorted[sorted.size() / 2].substr(0, kLongest);
    const auto has_it = [&](const std::string& name) { return name.starts_with(start); };
    while (!start.empty() && 2 * std::ranges::count_if(sorted, has_it) <= std::ssize(sorted))
      start.pop_back();
    return start;
  }

 private:
  std::unordered_map<std::string, uint32_t> nodes_;
  std::vector<std::string> names_;
  std::vector<std::string> bones_;  // the joints and animated nodes alone
};

// A name of the target's, as the source would have it.
std::string Respelt(const std::string& name, const Both<std::string>& prefixes) {
  return name.starts_with(prefixes[kTarget])
             ? prefixes[kSource] + name.substr(prefixes[kTarget].size())
             : name;
}

Both<std::string> BestPrefixes(const BoneNames& source, const BoneNames& target) {
  constexpr size_t kSamples = 100;
  const Both<std::string> starts = {source.SharedStart(), target.SharedStart()};
  const std::vector<std::string>& bones = target.bones();
  Both<std::string> best;
  size_t most = 0;
  for (size_t from = 0; from <= starts[kSource].size(); ++from) {
    for (size_t to = 0; to <= starts[kTarget].size(); ++to) {
      const Both<std::string> prefixes = {starts[kSource].substr(0, from),
                                          starts[kTarget].substr(0, to)};
      size_t count = 0;
      for (size_t b = 0; b < bones.size(); b += 1 + bones.size() / kSamples)
        count += source.Find(Respelt(bones[b], prefixes)) != kNone ? 1 : 0;
      if (count <= most) continue;
      most = count;
      best = prefixes;
    }
  }
  return best;
}

std::string FirstFew(const std::vector<std::string>& names) {
  return names.empty() ? "none" : Listed(std::span(names).first(std::min<size_t>(names.size(), 4)));
}

}  // namespace

StatusOr<std::vector<uint32_t>> PairByNames(const Asset& source, const Asset& target) {
  const BoneNames from(source);
  const BoneNames to(target);
  const Both<std::string> prefixes = BestPrefixes(from, to);
  std::vector<uint32_t> partners(target.scene.nodes.size(), kNone);
  std::vector<bool> taken(source.scene.nodes.size(), false);
  const std::vector<uint32_t> carriers = NodeCarriers(source);
  const std::vector<uint32_t> own_carriers = NodeCarriers(target);
  size_t shared = 0;
  for (const std::string& name : to.names()) {
    uint32_t partner = from.Find(Respelt(name, prefixes));
    if (partner == kNone) partner = from.Find(name);
    if (partner == kNone || taken[partner]) continue;
    if (carriers[partner] == kNone && own_carriers[to.Find(name)] == kNone)
      continue;  // a frame in both
    taken[partners[to.Find(name)] = partner] = true;
    shared += carriers[partner] == partner ? 1 : 0;
  }
  if (2 * shared > std::min(from.bones().size(), to.bones().size())) return partners;
  return InvalidArgument(
      "source: it has clips but no mesh, so its bones must have the target's names, apart from a "
      "prefix; {} of its {} do. It begins with {}, and the target with {}",
      shared, from.bones().size(), FirstFew(from.bones()), FirstFew(to.bones()));
}

}  // namespace smoothmap
