#include "transfer/link/gaps.h"

#include <algorithm>
#include <set>

#include "core/base/parallel.h"
#include "core/surface/mesh/laplacian.h"
#include "core/surface/proxy/proxy.h"

namespace smoothmap {
namespace {

constexpr size_t kMostNodes = 30'000;
constexpr double kFadeLength = 0.03;  // at unit area

// Weights that are all positive keep each value within the range of those around it.
double PositiveWeight(double weight) { return std::max(weight, 1e-3); }

// W + mass / length², over the vertices that have a number.
SymmetricMatrix SystemOverNodes(const Surface& surface, const Laplacian& laplacian,
                                std::span<const uint32_t> nodes, double length) {
  SymmetricMatrix matrix;
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i] == kNone) continue;
    double diagonal = surface.mass[i] / (length * length);
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      diagonal += PositiveWeight(weight);
      if (nodes[j] < nodes[i]) matrix.Add(nodes[j], -PositiveWeight(weight));
    });
    matrix.Add(nodes[i], diagonal);
    matrix.EndColumn();
  }
  return matrix;
}

}  // namespace

StatusOr<std::optional<Gaps>> Gaps::Of(const RepairedMesh& mesh, const std::vector<bool>& matched,
                                       const StopCheck& stop) {
  const auto open = static_cast<size_t>(std::ranges::count(matched, false));
  if (open == 0) return std::nullopt;
  std::optional<Proxy> proxy;
  if (std::min(open, mesh.surface.size()) > 2 * kMostNodes) {
    if (StatusOr<Proxy> made = MakeProxy(mesh.surface, kMostNodes, stop); made.ok())
      proxy = *std::move(made);
  }
  SM_RETURN_IF_ERROR(CheckStop(stop));
  const Surface& surface = proxy.has_value() ? proxy->surface : mesh.surface;
  const auto given = [&](uint32_t i) {
    return mesh.surface.given_vertex[proxy.has_value() ? proxy->full_vertex[i] : i];
  };
  Gaps gaps;
  gaps.stop_ = stop;
  std::vector<uint32_t> nodes(surface.size(), kNone);
  for (uint32_t i = 0; i < nodes.size(); ++i)
    nodes[i] = matched[given(i)] ? kNone : gaps.node_count_++;
  const Laplacian laplacian = MakeLaplacian(surface);
  for (uint32_t i = 0; i < nodes.size(); ++i) {
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      if (nodes[i] != kNone && nodes[j] == kNone)
        gaps.rim_.push_back({nodes[i], given(j), PositiveWeight(weight)});
    });
  }
  if (gaps.rim_.empty()) return std::nullopt;
  const std::array systems = {SystemOverNodes(surface, laplacian, nodes, 1e4),
                              SystemOverNodes(surface, laplacian, nodes, kFadeLength)};
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis analysis, CholeskyAnalysis::Of(systems[0]));
  SM_RETURN_IF_ERROR(ForBoth([&](size_t k) -> Status {
    Cholesky& factor = k == 0 ? gaps.harmonic_ : gaps.fading_;
    SM_ASSIGN_OR_RETURN(factor, Cholesky::Of(analysis, systems[k], stop));
    return OkStatus();
  }));

  for (uint32_t vertex = 0; vertex < matched.size(); ++vertex) {
    if (matched[vertex]) continue;
    FacePoint point =
        proxy.has_value() ? proxy->on_proxy[mesh.surface_vertex[vertex]] : mesh.FootOf(vertex);
    Face corners{};
    for (size_t c = 0; c < 3; ++c) {
      const uint32_t node = nodes[surface.faces[point.face][c]];
      corners[c] = node == kNone ? 0 : node;
      point.weights[c] = node == kNone ? 0 : point.weights[c];
    }
    if (point.weights[point.HeaviestCorner()] > 0)
      gaps.filled_.push_back({vertex, corners, Normalised(point).weights});
  }
  return gaps;
}

template <typename Value, typename Take>
void Gaps::Spread(const Cholesky& factor, const Value& value_at, const Take& take) const {
  std::vector<double> values(node_count_, 0);
  for (const auto& [node, vertex, weight] : rim_) values[node] += weight * value_at(vertex);
  factor.Solve(values);
  for (size_t f = 0; f < filled_.size(); ++f)
    take(f, static_cast<float>(Blend<double>(values, filled_[f].nodes, filled_[f].weights)));
}

void Gaps::Fill(std::span<float> values, size_t width) const {
  for (size_t c = 0; c < width; ++c) {
    Spread(
        harmonic_, [&](size_t vertex) { return values[width * vertex + c]; },
        [&](size_t f, float value) { values[width * filled_[f].vertex + c] = value; });
  }
}

void Gaps::Fill(std::span<SkinWeights> skin) const {
  std::set<uint32_t> joints;
  for (const RimEdge& edge : rim_) {
    for (const auto& [joint, weight] : skin[edge.vertex]) {
      if (weight > 0) joints.insert(joint);
    }
  }
  // The fifth is taken from the other four, so that a joint leaves them without a step.
  std::vector<std::array<Influence, 5>> heaviest(filled_.size());
  for (const uint32_t joint : joints) {
    if (Stopped(stop_)) return;
    const auto weight_at = [&](size_t vertex) { return WeightOn(skin[vertex], joint); };
    Spread(harmonic_, weight_at, [&](size_t f, float weight) {
      Influence& lightest = *std::ranges::min_element(heaviest[f], {}, &Influence::weight);
      if (weight > lightest.weight) lightest = {joint, weight};
    });
  }
  for (size_t f = 0; f < filled_.size(); ++f) {
    std::vector<Influence> influences(heaviest[f].begin(), heaviest[f].end());
    const float least = 0.99F * std::ranges::min(influences, {}, &Influence::weight).weight;
    for (Influence& influence : influences) influence.weight -= least;
    skin[filled_[f].vertex] = StrongestFour(std::move(influences));
  }
}

SparseRows Gaps::Faded(const SparseRows& offsets) const {
  double longest = 0;
  for (const RimEdge& edge : rim_)
    longest = std::max(longest, offsets.OffsetOf(edge.vertex).norm());
  std::vector<Vec3> faded(longest > 0 ? filled_.size() : 0);
  for (int c = 0; c < 3 && longest > 0; ++c) {
    Spread(
        fading_, [&](uint32_t vertex) { return offsets.OffsetOf(vertex)[c]; },
        [&](size_t f, float value) { faded[f][c] = value; });
  }
  std::vector<std::pair<uint32_t, Vec3>> rows;
  for (size_t f = 0; f < faded.size(); ++f) {
    if (faded[f].norm() > 2e-3 * longest) rows.emplace_back(filled_[f].vertex, faded[f]);
  }
  for (size_t row = 0; row < offsets.size(); ++row) {
    if (!std::ranges::binary_search(filled_, offsets.vertices[row], {}, &Filled::vertex))
      rows.emplace_back(offsets.vertices[row], offsets.Offset(row));
  }
  std::ranges::sort(rows, {}, &std::pair<uint32_t, Vec3>::first);
  SparseRows result;
  for (const auto& [vertex, offset] : rows) result.AddOffset(vertex, offset);
  return result;
}

}  // namespace smoothmap
