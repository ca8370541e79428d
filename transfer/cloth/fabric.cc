#include "transfer/cloth/fabric.h"

#include <algorithm>

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/surface/mesh/laplacian.h"

namespace smoothmap {
namespace {

constexpr double kSteepest = 0.7;  // the cosine of a layer's slope against the body

class Weaver {
 public:
  explicit Weaver(const Correspondence& link)
      : link_(link),
        surface_(link.repaired(kTarget).surface),
        cloth_(link.overlay(kTarget)),
        places_(cloth_.index().positions()),
        size_(link.overlay(kSource).size()),
        is_button_(surface_.size(), false) {}

  StatusOr<Fabric> Weave() && {
    SM_RETURN_IF_ERROR(FindFeet());
    FindButtons();
    AddEdges();
    SM_RETURN_IF_ERROR(AddTies());
    HoldWhatHangsFree();
    return std::move(fabric_);
  }

 private:
  double GapAt(uint32_t i) const { return (feet_[i] - places_[i]).norm(); }
  bool IsCloth(uint32_t face) const { return !is_button_[surface_.faces[face][0]]; }

  Status FindFeet() {
    constexpr double kLeastCosine = 0.94;  // 20°
    constexpr double kShortestLean = 0.01;
    constexpr double kTouching = 1e-4;  // as a coarse copy does, whose normals are rough
    const Overlay& body = link_.overlay(kSource);
    feet_.resize(surface_.size());
    heights_.resize(feet_.size());
    std::vector<double> cosines(feet_.size());
    SM_RETURN_IF_ERROR(ForEachIndex(feet_.size(), link_.stop(), [&](size_t i) {
      const FacePoint foot =
          link_.repaired(kSource).ToSurface(link_.Point(kTarget, surface_.given_vertex[i]));
      feet_[i] = body.PositionOf(foot);
      heights_[i] = body.NormalAt(foot).dot(places_[i] - feet_[i]);
      cosines[i] = body.NormalAt(foot).dot(cloth_.normals()[i]);
    }));
    for (uint32_t i = 0; i < feet_.size(); ++i) {
      fabric_.held.push_back(GapAt(i) < kClothReach * size_ &&
                             cosines[i] >
                                 (GapAt(i) < kTouching * size_ ? kSteepest : kLeastCosine));
      const double length = kShortestLean * size_ + 2 * GapAt(i);
      fabric_.leanings.push_back(surface_.mass[i] *
                                 std::pow(std::max(cosines[i], 0.0) * surface_.scale / length, 2));
    }
    return OkStatus();
  }

  IndexLists Members(DisjointSets& sets) const {
    return IndexLists::Collect(surface_.size(), [&](const auto& add) {
      for (uint32_t i = 0; i < surface_.size(); ++i) add(sets.Find(i), i);
    });
  }

  // A small part that lies right on the source is a copy of one there, and bends as that does.
  void FindButtons() {
    constexpr double kLargest = 0.05;
    constexpr double kLeastGap = 0.03;  // of its own size
    DisjointSets sets(surface_.size());
    for (const auto& [a, b, c] : surface_.faces) {
      sets.Join(a, b);
      sets.Join(a, c);
    }
    const IndexLists parts = Members(sets);
    const auto gap_at = [&](uint32_t i) { return GapAt(i); };
    for (size_t p = 0; p < parts.size(); ++p) {
      if (parts[p].empty()) continue;
      Eigen::AlignedBox3d box;
      for (const uint32_t i : parts[p]) box.extend(places_[i]);
      const double own_size = box.sizes().maxCoeff();
      if (own_size > kLargest * size_ ||
          GapAt(std::ranges::max(parts[p], {}, gap_at)) < kLeastGap * own_size)
        continue;
      for (const uint32_t i : parts[p]) is_button_[i] = fabric_.held[i] = true;
      fabric_.buttons.push_back({{parts[p].begin(), parts[p].end()}, {}});
    }
    ForEachIndex(fabric_.buttons.size(), [&](size_t b) {
      auto& [vertices, seat] = fabric_.buttons[b];
      Vec3 centre = Vec3::Zero();
      for (const uint32_t i : vertices) centre += places_[i] / static_cast<double>(vertices.size());
      const uint32_t lowest = std::ranges::min(vertices, {}, gap_at);
      seat = cloth_.index()
                 .Closest(centre, 2 * (centre - feet_[lowest]).norm(),
                          [&](uint32_t face) { return IsCloth(face); })
                 .value_or(surface_.PointAt(lowest));
    });
  }

  // Weights that are all positive keep each value within the range of those around it.
  void AddEdges() {
    const Laplacian laplacian = MakeLaplacian(surface_);
    fabric_.springs.reserve(laplacian.weights.size() / 2);
    for (uint32_t i = 0; i < surface_.size(); ++i) {
      laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
        if (j > i || is_button_[i]) return;
        fabric_.springs.push_back(
            {{i, j, i, i}, {1, -1, 0, 0}, static_cast<float>(std::clamp(weight, 1e-3, 1e3))});
      });
    }
  }

  // The next cloth that faces out, `along` the way from a vertex to the body or against it.
  std::optional<FacePoint> NextLayer(uint32_t i, int along, double reach) const {
    const Vec3 down = (feet_[i] - places_[i]).normalized();
    const auto hit = cloth_.index().Cast(places_[i], along * down, [&](uint32_t face) {
      return IsCloth(face) && std::ranges::count(surface_.faces[face], i) == 0 &&
             cloth_.FaceNormal(face).dot(down) < -kSteepest;
    });
    if (!hit.has_value() || hit->length > reach) return std::nullopt;
    return cloth_.OnFace(hit->face, places_[i] + hit->length * along * down);
  }

  // As cloth on a flank has, though it faces an arm that is nearer. A lining has none.
  bool HasBodyBehind(uint32_t i) const {
    const Overlay& body = link_.overlay(kSource);
    const Vec3& normal = cloth_.normals()[i];
    const auto hit = body.index().Cast(
        places_[i], -normal, [&](uint32_t face) { return body.FaceNormal(face).dot(normal) > 0; });
    return hit.has_value() && hit->length < 2 * kClothReach * size_;
  }

  // Cloth goes with the layer beneath it. A lining goes with its outside, and so does cloth that is
  // loose under a layer that is held.
  std::optional<FacePoint> TiePoint(uint32_t i) const {
    constexpr double kThickest = 0.015;
    if (is_button_[i] || !(heights_[i] > 0)) return std::nullopt;
    const double facing = (places_[i] - feet_[i]).normalized().dot(cloth_.normals()[i]);
    if (facing > kSteepest) {
      const std::optional<FacePoint> beneath =
          NextLayer(i, 1, std::min(GapAt(i), kClothReach * size_));
      if (beneath.has_value()) return beneath;
    }
    if (fabric_.held[i] || std::abs(facing) < kSteepest) return std::nullopt;
    const std::optional<FacePoint> above = NextLayer(i, -1, kThickest * size_);
    const bool is_held = above.has_value() && fabric_.held[surface_.NearestCorner(*above)];
    return above.has_value() && (facing < 0 ? !HasBodyBehind(i) : is_held) ? above : std::nullopt;
  }

  Status AddTies() {
    constexpr double kThinnest = 0.005;
    std::vector<std::optional<FacePoint>> points(surface_.size());
    SM_RETURN_IF_ERROR(
        ForEachIndex(points.size(), link_.stop(), [&](size_t i) { points[i] = TiePoint(i); }));
    for (uint32_t i = 0; i < points.size(); ++i) {
      const std::optional<FacePoint>& point = points[i];
      if (!point.has_value()) continue;
      const auto [a, b, c] = surface_.faces[point->face];
      const double gap =
          std::max((cloth_.PositionOf(*point) - places_[i]).norm(), kThinnest * size_);
      fabric_.springs.push_back(
          {{i, a, b, c},
           {1, -point->weights[0], -point->weights[1], -point->weights[2]},
           static_cast<float>(surface_.mass[i] * std::pow(surface_.scale / gap, 2))});
    }
    return OkStatus();
  }

  // A piece that follows the body nowhere hangs from where it comes nearest.
  void HoldWhatHangsFree() {
    constexpr double kMargin = 0.005;
    DisjointSets sets(surface_.size());
    for (const Fabric::Spring& spring : fabric_.springs) {
      if (spring.is_tie() && fabric_.held[spring.vertices[0]]) continue;
      for (const uint32_t i : spring.vertices) sets.Join(spring.vertices[0], i);
    }
    const IndexLists pieces = Members(sets);
    for (size_t p = 0; p < pieces.size(); ++p) {
      if (std::ranges::any_of(pieces[p], [&](uint32_t i) { return bool{fabric_.held[i]}; }))
        continue;
      double least = INFINITY;
      for (const uint32_t i : pieces[p]) least = std::min(least, GapAt(i));
      for (const uint32_t i : pieces[p]) fabric_.held[i] = GapAt(i) <= least + kMargin * size_;
    }
  }

  const Correspondence& link_;
  const Surface& surface_;
  const Overlay& cloth_;
  const std::vector<Vec3>& places_;
  double size_;
  std::vector<Vec3> feet_;
  std::vector<double> heights_;  // above those, and negative inside the body
  std::vector<bool> is_button_;
  Fabric fabric_;
};

}  // namespace

StatusOr<Fabric> Fabric::Of(const Correspondence& link) { return Weaver(link).Weave(); }

StatusOr<Cholesky> Fabric::Factor(std::span<const uint32_t> rows, std::span<const double> pulls,
                                  const Allowance& allowance, const StopCheck& stop) const {
  // Each entry is a spring with one of its four places.
  const IndexLists entries = IndexLists::Collect(pulls.size(), [&](const auto& add) {
    for (uint32_t entry = 0; entry < 4 * springs.size(); ++entry) {
      const Spring& spring = springs[entry / 4];
      const uint32_t row = rows[spring.vertices[entry % 4]];
      if (row != kNone && spring.shares[entry % 4] != 0 && spring.Acts(rows)) add(row, entry);
    }
  });
  SymmetricMatrix matrix;
  std::vector<std::pair<uint32_t, double>> terms;
  for (uint32_t column = 0; column < pulls.size(); ++column) {
    terms = {{column, pulls[column]}};
    for (const uint32_t entry : entries[column]) {
      const auto& [vertices, shares, stiffness] = springs[entry / 4];
      for (size_t k = 0; k < 4; ++k) {
        if (rows[vertices[k]] <= column && shares[k] != 0)
          terms.emplace_back(rows[vertices[k]], double{stiffness} * shares[entry % 4] * shares[k]);
      }
    }
    std::ranges::sort(terms);
    for (size_t k = 0; k < terms.size(); ++k) {
      if (k == 0 || terms[k].first != terms[k - 1].first) matrix.Add(terms[k].first, 0);
      matrix.values.back() += terms[k].second;
    }
    matrix.EndColumn();
  }
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis analysis, CholeskyAnalysis::Of(matrix));
  // Many layers fill a factor as a solid does.
  SM_RETURN_IF_ERROR(Ask(allowance, sizeof(Quartet) * analysis.pattern->panel_rows.items.size()));
  return Cholesky::Of(analysis, matrix, stop);
}

}  // namespace smoothmap
