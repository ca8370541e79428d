#include "core/surface/glue/loops.h"

#include <map>
#include <random>

#include "core/base/disjoint_sets.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

// The faces and then the holes, with a link across each edge.
struct DualGraph {
  size_t node_count;
  std::vector<Link> links;
};

DualGraph DualOf(const Manifold& manifold, std::span<const uint32_t> edges,
                 std::span<const double> creases) {
  constexpr double kLeastRate = 0.1;
  std::vector<Vec3> middles;
  middles.reserve(manifold.faces.size());
  for (const auto& [a, b, c] : manifold.faces)
    middles.emplace_back((manifold.positions[a] + manifold.positions[b] + manifold.positions[c]) /
                         3);
  std::vector<uint32_t> hole_at(manifold.positions.size(), kNone);
  for (const std::vector<uint32_t>& rim : manifold.Rims()) {
    Vec3 sum = Vec3::Zero();
    for (const uint32_t h : rim) {
      hole_at[Tail(manifold.faces, h)] = middles.size();
      sum += manifold.positions[Tail(manifold.faces, h)];
    }
    middles.emplace_back(sum / static_cast<double>(rim.size()));
  }
  DualGraph dual{middles.size(), {}};
  dual.links.reserve(edges.size());
  for (const uint32_t h : edges) {
    const uint32_t tail = Tail(manifold.faces, h);
    const uint32_t head = Head(manifold.faces, h);
    const bool is_rim = manifold.twins[h] == kNone;
    const uint32_t other = is_rim ? hole_at[tail] : manifold.twins[h] / 3;
    const double rate = is_rim ? 0 : 1 - (creases[tail] + creases[head]) / 2;
    dual.links.push_back(
        {h / 3, other, std::max(rate, kLeastRate) * (middles[h / 3] - middles[other]).norm()});
  }
  return dual;
}

// A tree and its cotree (Eppstein 2003). Each edge in neither closes a cycle of edges, which gets a
// random word. The words that a loop crosses cancel under exclusive or, unless it goes around a
// handle; then they name its homology class.
std::vector<uint64_t> HomologyLabels(size_t vertex_count, std::span<const Link> links,
                                     const DualGraph& dual) {
  Ways tree(vertex_count, links);
  tree.Search(std::array{0U});
  std::vector<uint64_t> labels(links.size(), 0);
  std::vector<uint64_t> below(vertex_count, 0);
  std::mt19937_64 random(1);  // so that a mesh opens alike each time
  DisjointSets cotree(dual.node_count);
  for (uint32_t e = 0; e < links.size(); ++e) {
    if (tree.LastLink(links[e].from) == e || tree.LastLink(links[e].to) == e) continue;
    if (cotree.Find(dual.links[e].from) == cotree.Find(dual.links[e].to)) labels[e] = random();
    cotree.Join(dual.links[e].from, dual.links[e].to);
    below[links[e].from] ^= labels[e];
    below[links[e].to] ^= labels[e];
  }
  for (size_t rank = tree.reached().size(); rank-- > 1;) {
    const uint32_t vertex = tree.reached()[rank];
    const uint32_t e = tree.LastLink(vertex);
    below[links[e].Beyond(vertex)] ^= labels[e] = below[vertex];
  }
  return labels;
}

struct Loop {
  double cost = 0;
  std::vector<uint32_t> links;
};

// Keeps the cheapest loop of each class that it meets.
class LoopSearch {
 public:
  LoopSearch(const DualGraph& dual, std::span<const uint64_t> labels)
      : links_(dual.links),
        labels_(labels),
        ways_(dual.node_count, dual.links),
        crossed_(dual.node_count),
        searched_(dual.node_count, false) {}

  // Among the loops that pass near `root`. Returns how many faces it has visited.
  size_t From(uint32_t root) {
    constexpr double kDearest = 0.3;
    constexpr double kNear = 0.03;
    if (searched_[root]) return 0;
    ways_.Search({&root, 1}, kDearest / 2 + kNear);
    const std::vector<double>& costs = ways_.costs();
    std::map<uint64_t, std::pair<double, uint32_t>> closing;  // by class: a cost and its link
    for (const uint32_t node : ways_.reached()) {
      const uint32_t last = ways_.LastLink(node);
      crossed_[node] = node == root ? 0 : crossed_[links_[last].Beyond(node)] ^ labels_[last];
      if (costs[node] < kNear) searched_[node] = true;
    }
    for (const uint32_t node : ways_.reached()) {
      for (const uint32_t l : ways_.LinksAt(node)) {
        const auto& [from, to, cost] = links_[l];
        const uint64_t kind = crossed_[from] ^ crossed_[to] ^ labels_[l];
        if (node != from || kind == 0 || std::isinf(costs[to])) continue;
        const std::pair way(costs[from] + cost + costs[to], l);
        auto& least = closing.try_emplace(kind, way).first->second;
        least = std::min(least, way);
      }
    }
    size_t visits = ways_.reached().size();
    for (const auto& [kind, way] : closing) {
      Loop loop = Through(way.second);
      visits += loop.links.size();
      const auto known = cheapest_.find(kind);
      if (loop.cost < (known == cheapest_.end() ? kDearest : known->second.cost))
        cheapest_[kind] = std::move(loop);
    }
    return visits;
  }

  const std::map<uint64_t, Loop>& cheapest() const { return cheapest_; }

 private:
  // The link, and the ways from its ends back to where they meet.
  Loop Through(uint32_t link) const {
    Loop loop{links_[link].cost, {link}};
    for (uint32_t a = links_[link].from, b = links_[link].to; a != b;) {
      if (ways_.costs()[a] < ways_.costs()[b] || ways_.LastLink(a) == kNone) std::swap(a, b);
      const Link& step = links_[loop.links.emplace_back(ways_.LastLink(a))];
      loop.cost += step.cost;
      a = step.Beyond(a);
    }
    return loop;
  }

  std::span<const Link> links_;
  std::span<const uint64_t> labels_;
  Ways ways_;
  std::vector<uint64_t> crossed_;  // on the way from the root
  std::vector<bool> searched_;
  std::map<uint64_t, Loop> cheapest_;
};

class HandleCutter {
 public:
  HandleCutter(const Manifold& manifold, std::span<const uint32_t> edges,
               std::span<const double> creases)
      : creases_(creases),
        links_(manifold.Links(edges)),
        dual_(DualOf(manifold, edges, creases)),
        labels_(HomologyLabels(creases.size(), links_, dual_)),
        visits_left_(kMostVisitsAFace * dual_.node_count) {}

  std::vector<bool> Run() {
    const std::map<uint64_t, Loop> loops = CheapestLoops(dual_);
    std::multimap<double, uint64_t> by_cost;
    for (const auto& [kind, loop] : loops) by_cost.emplace(loop.cost, kind);
    std::vector<bool> is_cut(links_.size(), false);
    std::vector<uint64_t> basis;
    for (const auto& [cost, kind] : by_cost) {
      uint64_t rest = kind;
      for (const uint64_t other : basis) rest = std::min(rest, rest ^ other);
      if (rest == 0) continue;
      basis.push_back(rest);
      const Loop& loop = loops.at(kind);
      for (const uint32_t e : IsMostlyCreased(loop) ? loop.links : BetweenWaists(kind, loop))
        is_cut[e] = true;
    }
    return is_cut;
  }

 private:
  static constexpr size_t kMostVisitsAFace = 60;

  // By class. Every loop around a handle crosses a labelled edge.
  std::map<uint64_t, Loop> CheapestLoops(const DualGraph& dual) {
    LoopSearch search(dual, labels_);
    for (size_t e = 0; e < labels_.size() && visits_left_ > 0; ++e) {
      if (labels_[e] != 0) visits_left_ -= std::min(visits_left_, search.From(dual.links[e].from));
    }
    return search.cheapest();
  }

  bool IsMostlyCreased(const Loop& loop) const {
    constexpr double kMostly = 0.6;
    double surplus = 0;
    for (const uint32_t e : loop.links) {
      const auto& [from, to, length] = links_[e];
      surplus += length * (std::min(1.0, (creases_[from] + creases_[to]) / 2) - kMostly);
    }
    return surplus > 0;
  }

  // By vertex; infinite far from it.
  std::vector<double> DistancesFrom(const Loop& loop) const {
    constexpr double kFar = 0.2;
    std::vector<uint32_t> ends;
    for (const uint32_t e : loop.links) ends.insert(ends.end(), {links_[e].from, links_[e].to});
    Ways ways(creases_.size(), links_);
    ways.Search(ends, kFar);
    return ways.costs();
  }

  // Where palm lies on palm there is no crease, and the cheapest loop is a wrist. The next is the
  // other wrist, and the edges to cut are those midway.
  std::vector<uint32_t> BetweenWaists(uint64_t kind, const Loop& waist) {
    constexpr double kLeastApart = 0.01;
    if (visits_left_ == 0) return waist.links;
    const std::vector<double> first = DistancesFrom(waist);
    DualGraph beside = dual_;
    for (size_t e = 0; e < links_.size(); ++e) {
      const double away = std::min(first[links_[e].from], first[links_[e].to]);
      if (away < kLeastApart || std::isinf(away)) beside.links[e].cost = INFINITY;
    }
    const std::map<uint64_t, Loop> others = CheapestLoops(beside);
    if (!others.contains(kind)) return waist.links;
    const std::vector<double> second = DistancesFrom(others.at(kind));
    std::vector<uint32_t> midway = Iota(links_.size());
    std::erase_if(midway, [&](uint32_t e) {
      const auto& [i, j, length] = links_[e];
      return (first[i] < second[i]) == (first[j] < second[j]) ||
             std::isinf(first[i] + first[j] + second[i] + second[j]);
    });
    return midway;
  }

  std::span<const double> creases_;
  std::vector<Link> links_;
  DualGraph dual_;
  std::vector<uint64_t> labels_;
  size_t visits_left_;
};

}  // namespace

std::vector<bool> CheapLoops(const Manifold& manifold, std::span<const uint32_t> edges,
                             std::span<const double> creases) {
  if (!manifold.HasHandles()) return std::vector<bool>(edges.size(), false);
  return HandleCutter(manifold, edges, creases).Run();
}

}  // namespace smoothmap
