#include "core/surface/proxy/decimate.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <tuple>

#include "core/base/parallel.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

// The current mesh. Normals are area means, so they shorten where a cluster wraps around a limb.
struct Clusters {
  static constexpr uint32_t kDroppedBits = 11;  // of a cost

  std::vector<Vec3> centres;
  std::vector<Eigen::Vector3f> normals;
  std::vector<double> mass;
  std::vector<uint32_t> names;  // the least of the caller's vertex numbers in each; for ties
  std::vector<Face> faces;

  size_t size() const { return centres.size(); }

  // Ward's criterion in position and normal: the spread that joining two clusters adds. The
  // normal's part keeps more vertices on fingers and ears.
  float Cost(uint32_t a, uint32_t b) const {
    const double turn = 1 + 2 * (normals[a] - normals[b]).squaredNorm();
    const auto cost = static_cast<float>(1e12 * turn * (centres[a] - centres[b]).squaredNorm() *
                                         mass[a] * mass[b] / (mass[a] + mass[b]));
    // Without its last bits, so that names decide the ties of a regular mesh, and rounding does
    // not.
    return std::bit_cast<float>(std::bit_cast<uint32_t>(cost) >> kDroppedBits << kDroppedBits);
  }
};

// What a collapse must keep. The rules loosen only when a pass makes no headway.
enum class Rules { kShapeAndTopology, kTopology, kNone };

// One sweep, in which each vertex takes part in at most one collapse.
class CollapsePass {
 public:
  CollapsePass(Clusters& clusters, Rules rules)
      : clusters_(clusters),
        rules_(rules),
        around_(FacesAroundVertices(clusters.size(), clusters.faces)),
        edges_(around_.items.size()),
        kept_(Iota(clusters.size())),
        busy_(clusters.size(), false),
        visited_(clusters.size(), 0) {}

  // Makes up to `most` collapses, and returns each old vertex's new number.
  std::vector<uint32_t> Run(size_t most) {
    std::vector<float> costs(clusters_.size());
    ForEachIndex(costs.size(), [&](size_t a) { costs[a] = PriceEdgesOf(a); });
    const float limit = CostLimit(costs, most);
    absl::InlinedVector<Ranked, 16> partners;
    for (const uint32_t a : Order(costs)) {
      if (most == 0) break;
      if (busy_[a] || costs[a] > limit) continue;
      partners.clear();
      for (const auto [cost, b] : EdgesOf(a)) {
        if (cost <= limit && !busy_[b]) partners.emplace_back(cost, clusters_.names[b], b);
      }
      const size_t tried = std::min<size_t>(partners.size(), 4);
      std::partial_sort(partners.begin(), partners.begin() + tried, partners.end());
      for (const auto& [cost, name, b] : std::span(partners).first(tried)) {
        if (!TryCollapse(a, b)) continue;
        --most;
        break;
      }
    }
    return Compact();
  }

 private:
  using Ring = absl::InlinedVector<uint32_t, 32>;
  using Ranked = std::tuple<float, uint32_t, uint32_t>;  // cost, name and vertex

  static constexpr size_t kMostToSort = 60'000;

  // To the next corner of a face. Its cost holds for as long as neither end is busy.
  struct Edge {
    float cost;
    uint32_t end;
  };

  std::span<Edge> EdgesOf(uint32_t vertex) {
    return std::span(edges_).subspan(around_.starts[vertex], around_[vertex].size());
  }

  // Returns the least cost.
  float PriceEdgesOf(uint32_t a) {
    float least = std::numeric_limits<float>::infinity();
    Edge* edge = EdgesOf(a).data();
    for (const uint32_t f : around_[a]) {
      const Face& face = clusters_.faces[f];
      const uint32_t b = face[0] == a ? face[1] : face[1] == a ? face[2] : face[0];
      *edge = {clusters_.Cost(a, b), b};
      least = std::min(least, edge++->cost);
    }
    return least;
  }

  // The cheapest first, which does not depend on how the mesh is turned. A mesh that outgrows the
  // processor's cache is swept as it lies in memory.
  std::vector<uint32_t> Order(std::span<const float> costs) const {
    std::vector<uint32_t> order = Iota(clusters_.size());
    if (order.size() > kMostToSort) return order;
    // By name and then by cost, a digit at a time. Floats that are not negative order as their
    // bits.
    constexpr uint32_t kDigitBits = 11;
    const auto sort_by = [&](const auto& key_of, uint32_t first_bit, uint32_t end_bit) {
      for (uint32_t bit = first_bit; bit < end_bit; bit += kDigitBits) {
        order = IndexLists::Collect(1 << kDigitBits, [&](const auto& add) {
                  for (const uint32_t a : order) add((key_of(a) >> bit) % (1 << kDigitBits), a);
                }).items;
      }
    };
    const std::span<const uint32_t> names(clusters_.names.data(), order.size());
    sort_by([&](uint32_t a) { return names[a]; }, 0, std::bit_width(std::ranges::max(names)));
    sort_by([&](uint32_t a) { return std::bit_cast<uint32_t>(costs[a]); }, Clusters::kDroppedBits,
            32);
    return order;
  }

  // Far from the goal most vertices may collapse; near it, only the cheapest few.
  float CostLimit(std::span<const float> all_costs, size_t most) const {
    if (rules_ != Rules::kShapeAndTopology) return std::numeric_limits<float>::infinity();
    std::vector<float> costs;
    const size_t step = all_costs.size() > kMostToSort ? all_costs.size() / 20'000 : 1;
    for (size_t a = 0; a < all_costs.size(); a += step) costs.push_back(all_costs[a]);
    const double share = std::min(
        0.9, 1.5 * static_cast<double>(most) / static_cast<double>(clusters_.size()) + 0.05);
    const auto place =
        costs.begin() + static_cast<size_t>(share * static_cast<double>(costs.size()));
    std::nth_element(costs.begin(), place, costs.end());
    return *place;
  }

  // The other two corners of each face that `vertex` still has.
  Ring RingOf(uint32_t vertex) const {
    Ring ring;
    for (const uint32_t f : around_[vertex]) {
      const Face& face = clusters_.faces[f];
      const size_t c = face[0] == vertex ? 0 : face[1] == vertex ? 1 : 2;
      const uint32_t next = kept_[face[(c + 1) % 3]];
      const uint32_t last = kept_[face[(c + 2) % 3]];
      if (next == last) continue;
      ring.push_back(next);
      ring.push_back(last);
    }
    return ring;
  }

  // Inside a surface each neighbour is listed twice, and so cancels.
  static bool OnRim(const Ring& ring) {
    uint64_t odd = 0;
    for (const uint64_t vertex : ring) odd ^= (vertex + 1) * 0x9e3779b97f4a7c15;
    return odd != 0;
  }

  // The link condition (Dey et al. 1999), except that a hole of three edges may close: scans have
  // more small holes than a proxy has vertices.
  bool KeepsTopology(const Ring& of_a, uint32_t b, const Ring& of_b) {
    const size_t shared_faces = std::ranges::count(of_a, b);
    ++visit_;
    for (const uint32_t vertex : of_a) visited_[vertex] = visit_;
    size_t common = 0;
    for (const uint32_t vertex : of_b)
      common += std::exchange(visited_[vertex], 0) == visit_ ? 1 : 0;
    if (shared_faces == 1) return common <= 2;
    const bool tetrahedron = of_a.size() <= 6 && of_b.size() <= 6;
    return common <= shared_faces && !tetrahedron && !(OnRim(of_a) && OnRim(of_b));
  }

  bool TurnsAFace(uint32_t vertex, uint32_t partner, const Ring& ring, const Vec3& to) const {
    const std::vector<Vec3>& x = clusters_.centres;
    for (size_t i = 0; i < ring.size(); i += 2) {
      if (ring[i] == partner || ring[i + 1] == partner) continue;
      const Vec3 far_edge = x[ring[i + 1]] - x[ring[i]];
      if (far_edge.cross(x[vertex] - x[ring[i]]).dot(far_edge.cross(to - x[ring[i]])) < 0)
        return true;
    }
    return false;
  }

  bool TryCollapse(uint32_t a, uint32_t b) {
    constexpr size_t kMostFacesToCheck = 2000;  // or a pole would be checked for each of its edges
    const double share = clusters_.mass[b] / (clusters_.mass[a] + clusters_.mass[b]);
    const Vec3 centre = (1 - share) * clusters_.centres[a] + share * clusters_.centres[b];
    if (rules_ != Rules::kNone) {
      if (around_[a].size() + around_[b].size() > kMostFacesToCheck) return false;
      const Ring of_a = RingOf(a);
      const Ring of_b = RingOf(b);
      if (!KeepsTopology(of_a, b, of_b)) return false;
      if (rules_ == Rules::kShapeAndTopology &&
          (TurnsAFace(a, b, of_a, centre) || TurnsAFace(b, a, of_b, centre))) {
        return false;
      }
    }
    clusters_.centres[a] = centre;
    clusters_.normals[a] +=
        static_cast<float>(share) * (clusters_.normals[b] - clusters_.normals[a]);
    clusters_.mass[a] += clusters_.mass[b];
    clusters_.names[a] = std::min(clusters_.names[a], clusters_.names[b]);
    kept_[b] = a;
    busy_[a] = busy_[b] = true;
    return true;
  }

  std::vector<uint32_t> Compact() {
    std::vector<uint32_t> numbers(kept_.size());
    uint32_t count = 0;
    for (uint32_t vertex = 0; vertex < kept_.size(); ++vertex) {
      if (kept_[vertex] != vertex) continue;
      clusters_.centres[count] = clusters_.centres[vertex];
      clusters_.normals[count] = clusters_.normals[vertex];
      clusters_.mass[count] = clusters_.mass[vertex];
      clusters_.names[count] = clusters_.names[vertex];
      numbers[vertex] = count++;
    }
    for (uint32_t vertex = 0; vertex < kept_.size(); ++vertex)
      numbers[vertex] = numbers[kept_[vertex]];
    clusters_.centres.resize(count);
    for (Face& face : clusters_.faces)
      face = {numbers[face[0]], numbers[face[1]], numbers[face[2]]};
    std::erase_if(clusters_.faces,
                  [](const Face& f) { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0]; });
    return numbers;
  }

  Clusters& clusters_;
  Rules rules_;
  IndexLists around_;           // as at the start of the pass
  std::vector<Edge> edges_;     // beside its items
  std::vector<uint32_t> kept_;  // the vertex that each went into
  std::vector<bool> busy_;
  std::vector<uint32_t> visited_;
  uint32_t visit_ = 0;
};

}  // namespace

StatusOr<Decimation> Decimate(const Surface& surface, size_t vertex_count, const StopCheck& stop) {
  constexpr size_t kMostPasses = 100;
  Clusters clusters{surface.positions, {}, surface.mass, surface.given_vertex, surface.faces};
  clusters.normals.reserve(surface.size());
  for (const Vec3& normal : VertexNormals(surface.positions, surface.faces))
    clusters.normals.emplace_back(normal.cast<float>());

  std::vector<std::vector<uint32_t>> renumberings;
  Rules rules = Rules::kShapeAndTopology;
  while (clusters.size() > vertex_count + vertex_count / 50 && renumberings.size() < kMostPasses) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const size_t before = clusters.size();
    renumberings.push_back(CollapsePass(clusters, rules).Run(before - vertex_count));
    const bool stalled = 20 * (before - clusters.size()) < before - vertex_count;
    if (stalled && (rules == Rules::kNone || 2 * clusters.size() < 3 * vertex_count)) break;
    rules = !stalled                            ? Rules::kShapeAndTopology
            : rules == Rules::kShapeAndTopology ? Rules::kTopology
                                                : Rules::kNone;
  }

  std::vector<uint32_t> cluster = Iota(clusters.size());
  for (; !renumberings.empty(); renumberings.pop_back()) {
    for (uint32_t& number : renumberings.back()) number = cluster[number];
    cluster = std::move(renumberings.back());
  }
  return Decimation{std::move(clusters.centres), std::move(clusters.faces), std::move(cluster)};
}

}  // namespace smoothmap
