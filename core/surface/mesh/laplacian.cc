#include "core/surface/mesh/laplacian.h"

#include <algorithm>
#include <cmath>

#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

// An edge is flipped below this weight: the angle across it is then above 165 degrees.
constexpr double kMisleadingWeight = -2;
// Each triangle inequality holds with this margin, as a share of the mean edge length.
constexpr double kMollifyingMargin = 1e-5;

// A triangulation known by its edge lengths alone.
class IntrinsicTriangles {
 public:
  explicit IntrinsicTriangles(const Surface& surface)
      : faces_(surface.faces), lengths_(3 * faces_.size()) {
    double total = 0;
    for (uint32_t h = 0; h < lengths_.size(); ++h) {
      lengths_[h] =
          (surface.positions[Head(faces_, h)] - surface.positions[Tail(faces_, h)]).norm();
      total += lengths_[h];
    }
    const double margin = kMollifyingMargin * total / static_cast<double>(lengths_.size());
    double padding = 0;
    for (uint32_t h = 0; h < lengths_.size(); ++h) {
      const auto [a, b, c] = Sides(h);
      padding = std::max(padding, margin + a - b - c);
    }
    for (double& length : lengths_) length += padding;
  }

  const std::vector<Face>& faces() const { return faces_; }

  // Half the cotangent of the angle that faces half-edge h.
  double HalfCotangent(uint32_t h) const {
    const auto [a, b, c] = Sides(h);
    const double heron = (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c);  // 16 area²
    return heron > 0 ? (b * b + c * c - a * a) / (2 * std::sqrt(heron)) : 0;
  }

  // Returns whether any edge was flipped.
  bool FlipMisleadingEdges(size_t vertex_count) {
    std::vector<uint32_t> suspects;
    for (uint32_t h = 0; h < lengths_.size(); ++h) {
      if (HalfCotangent(h) < kMisleadingWeight / 2) suspects.push_back(h);
    }
    if (suspects.empty()) return false;
    const std::vector<uint32_t> rings = EdgeRings(vertex_count, faces_);
    twins_.resize(rings.size());
    for (uint32_t h = 0; h < rings.size(); ++h) {
      const uint32_t twin = Twin(rings, h);
      twins_[h] = twin != kNone && Tail(faces_, twin) == Head(faces_, h) ? twin : kNone;
    }
    // Delaunay flips end in exact arithmetic; the budget guards against rounding.
    size_t flips = 0;
    while (!suspects.empty() && flips < 10 * lengths_.size()) {
      const uint32_t h = suspects.back();
      suspects.pop_back();
      const uint32_t twin = twins_[h];
      if (twin == kNone || twin / 3 == h / 3) continue;
      if (HalfCotangent(h) + HalfCotangent(twin) >= kMisleadingWeight) continue;
      Flip(h, twin);
      ++flips;
      for (const uint32_t side : {h, twin}) {
        suspects.insert(suspects.end(), {NextHalfEdge(side), NextHalfEdge(NextHalfEdge(side))});
      }
    }
    return flips > 0;
  }

 private:
  std::array<double, 3> Sides(uint32_t h) const {
    const uint32_t next = NextHalfEdge(h);
    return {lengths_[h], lengths_[next], lengths_[NextHalfEdge(next)]};
  }

  double AngleAtTail(uint32_t h) const {
    const auto [a, b, c] = Sides(h);
    return std::acos(std::clamp((a * a + c * c - b * b) / (2 * a * c), -1.0, 1.0));
  }

  // Faces (a, b, c) and (b, a, d) become (d, c, a) and (c, d, b).
  void Flip(uint32_t ab, uint32_t ba) {
    const uint32_t bc = NextHalfEdge(ab);
    const uint32_t ca = NextHalfEdge(bc);
    const uint32_t ad = NextHalfEdge(ba);
    const uint32_t db = NextHalfEdge(ad);
    const double half_sine = std::sin((AngleAtTail(ab) + AngleAtTail(ad)) / 2);
    const double diagonal = std::hypot(lengths_[ca] - lengths_[ad],
                                       2 * half_sine * std::sqrt(lengths_[ca] * lengths_[ad]));
    const std::array<uint32_t, 4> from = {ca, ad, db, bc};
    const std::array<uint32_t, 4> to = {bc, ca, ad, db};
    std::array<uint32_t, 4> tails{};
    std::array<uint32_t, 4> twins{};
    std::array<double, 4> lengths{};
    for (size_t i = 0; i < 4; ++i) {
      tails[i] = Tail(faces_, from[i]);
      lengths[i] = lengths_[from[i]];
      const auto* const moved = std::find(from.begin(), from.end(), twins_[from[i]]);
      twins[i] = moved == from.end() ? twins_[from[i]] : to[moved - from.begin()];
    }
    for (size_t i = 0; i < 4; ++i) {
      faces_[to[i] / 3][to[i] % 3] = tails[i];
      lengths_[to[i]] = lengths[i];
      twins_[to[i]] = twins[i];
      if (twins[i] != kNone) twins_[twins[i]] = to[i];
    }
    faces_[ab / 3][ab % 3] = tails[2];
    faces_[ba / 3][ba % 3] = tails[0];
    lengths_[ab] = lengths_[ba] = diagonal;
  }

  std::vector<Face> faces_;
  std::vector<double> lengths_;  // by half-edge
  std::vector<uint32_t> twins_;
};

}  // namespace

Laplacian MakeLaplacian(const Surface& surface) {
  IntrinsicTriangles triangles(surface);
  const std::vector<Face>& faces = triangles.faces();
  Laplacian laplacian;
  laplacian.neighbours = triangles.FlipMisleadingEdges(surface.size())
                             ? VertexNeighbours(faces, FacesAroundVertices(surface.size(), faces))
                             : surface.neighbours;
  laplacian.weights.assign(laplacian.neighbours.items.size(), 0);
  const auto add = [&laplacian](uint32_t i, uint32_t j, double weight) {
    const std::span<const uint32_t> row = laplacian.neighbours[i];
    const auto column = std::lower_bound(row.begin(), row.end(), j) - row.begin();
    laplacian.weights[laplacian.neighbours.starts[i] + column] += weight;
  };
  for (uint32_t h = 0; h < 3 * faces.size(); ++h) {
    const uint32_t i = Tail(faces, h);
    const uint32_t j = Head(faces, h);
    if (i == j) continue;  // flips can make loops, which carry no energy
    const double weight = triangles.HalfCotangent(h);
    add(i, j, weight);
    add(j, i, weight);
  }
  return laplacian;
}

double DirichletEnergy(const Laplacian& laplacian, std::span<const Vec3> values) {
  double energy = 0;
  for (size_t i = 0; i < laplacian.size(); ++i) {
    double around = 0;  // apart, so that rows need not wait for each other
    laplacian.ForNeighbours(i, [&](uint32_t j, double weight) {
      around += weight * (values[i] - values[j]).squaredNorm();
    });
    energy += around / 2;
  }
  return energy;
}

}  // namespace smoothmap
