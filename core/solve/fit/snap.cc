#include "core/solve/fit/snap.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/solve/fit/exposure.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/spectral/screened_solver.h"

namespace smoothmap {
namespace {

// Pushes the surface around each pin in turn. A bump spreads along edges, and so moves one lip
// without the other.
class PinBumps {
 public:
  PinBumps(const Surface& rest, std::vector<Vec3>& positions)
      : rest_(rest), positions_(positions), visited_(rest.size(), 0) {}

  // Bumps narrow as the misses shrink, so that close pins stop undoing each other.
  void Meet(std::span<const Pin> pins, double unit) {
    constexpr size_t kMostSweeps = 30;
    constexpr double kWidthOverMiss = 8;
    const double widest = std::min(0.1 * unit, 2 * unit / std::sqrt(pins.size() + 1));
    bool moved = true;
    for (size_t sweep = 0; sweep < kMostSweeps && std::exchange(moved, false); ++sweep) {
      for (const Pin& pin : pins) {
        const Vec3 miss =
            pin.goal - Blend<Vec3>(positions_, rest_.faces[pin.point.face], pin.point.weights);
        if (miss.norm() < 1e-7 * unit) continue;
        Push(pin.point, miss, std::min(kWidthOverMiss * miss.norm(), widest));
        moved = true;
      }
    }
  }

 private:
  // The face moves as one; around it, the weight (1 - d²)² falls to 0 within `width`.
  void Push(const FacePoint& point, const Vec3& miss, double width) {
    const Face& face = rest_.faces[point.face];
    const Vec3 centre = Blend<Vec3>(positions_, face, point.weights);
    std::vector<uint32_t> reached;
    double inner = 0;
    ++visit_;
    for (size_t c = 0; c < 3; ++c) {
      if (point.weights[c] == 0) continue;
      reached.push_back(face[c]);
      visited_[face[c]] = visit_;
      inner = std::max(inner, (positions_[face[c]] - centre).norm());
    }
    for (size_t next = 0; next < reached.size(); ++next) {
      const uint32_t vertex = reached[next];
      const double away = std::max((positions_[vertex] - centre).norm() - inner, 0.0) / width;
      if (away >= 1) continue;
      positions_[vertex] += std::pow(1 - away * away, 2) * miss;
      for (const uint32_t other : rest_.neighbours[vertex]) {
        if (std::exchange(visited_[other], visit_) != visit_) reached.push_back(other);
      }
    }
  }

  const Surface& rest_;
  std::vector<Vec3>& positions_;
  std::vector<uint32_t> visited_;
  uint32_t visit_ = 0;
};

// On the vertices' displacements.
Springs PullsOntoFaces(const Surface& rest, const Surface& scan, const std::vector<bool>& left_out,
                       double unit, const Draped& draped) {
  constexpr double kPull = 1e5;
  constexpr double kReach = 0.005;
  const std::vector<Vec3> normals = VertexNormals(draped.positions, rest.faces);
  Springs springs(rest.size());
  ForEachIndex(rest.size(), [&](size_t i) {
    const FacePoint& point = draped.map.points[i];
    const uint32_t match = draped.map.vertices[i];
    const Vec3 normal = AreaNormal(scan.positions, scan.faces[point.face]).normalized();
    const Vec3 gap = scan.PositionOf(point) - draped.positions[i];
    const bool held = normal.dot(normals[i]) > 0.5 && !left_out[match] && !IsOnBorder(scan, match);
    const double damping = 1 + gap.squaredNorm() / std::pow(kReach * unit, 2);
    const double stiffness = held ? kPull * draped.trust[i] / (damping * damping) : 0;
    springs.Add(i, stiffness * rest.mass[i], normal.dot(gap) * normal);
    springs.Add(i, 100 * rest.mass[i], Vec3::Zero());
  });
  return springs;
}

}  // namespace

void SlideMatches(std::span<const Vec3> places, const Surface& to, PointMap& map) {
  map.points.resize(places.size());
  ForEachBlock(places.size(), 1024, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      map.points[i] = SlideTowards(to, map.vertices[i], places[i]);
      map.vertices[i] = to.NearestCorner(map.points[i]);
    }
  });
}

Status Snap(const Shape& rest, const Surface& scan, const std::vector<bool>& scan_left_out,
            std::span<const Pin> pins, double unit, Draped& draped) {
  constexpr size_t kPasses = 2;
  SM_ASSIGN_OR_RETURN(const Laplacian* laplacian, rest.Stiffness());
  ScreenedSolver solver(*laplacian);
  PinBumps bumps(rest.surface(), draped.positions);
  for (size_t pass = 0;; ++pass) {
    SM_RETURN_IF_ERROR(CheckStop(rest.stop()));
    bumps.Meet(pins, unit);
    SlideMatches(draped.positions, scan, draped.map);
    if (pass == kPasses) return OkStatus();
    std::vector<Vec3> moves(rest.size(), Vec3::Zero());
    solver.Improve(PullsOntoFaces(rest.surface(), scan, scan_left_out, unit, draped), 1e-6 * unit,
                   40, moves, rest.stop());
    SM_RETURN_IF_ERROR(CheckStop(rest.stop()));
    for (size_t i = 0; i < moves.size(); ++i) draped.positions[i] += moves[i];
  }
}

}  // namespace smoothmap
