#include "core/surface/glue/opening.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/surface/mesh/closest_point.h"
#include "core/surface/mesh/geodesics.h"

namespace smoothmap {
namespace {

// `cut` is numbered as the level's surface.
StatusOr<Proxy> ProxyOn(const Manifold& cut, const Level& level) {
  const Surface& whole = level.shape().surface();
  const Surface& full = level.full().surface();
  Proxy proxy{MakeSurface(cut.positions, cut.faces), {}, std::vector<FacePoint>(full.size())};
  Surface& surface = proxy.surface;
  std::vector<uint32_t> origins;
  for (const uint32_t vertex : surface.given_vertex)
    proxy.full_vertex.push_back(level.FullVertexOf(origins.emplace_back(cut.given_vertex[vertex])));
  if (level.is_proxy()) {
    surface.origin = whole.ToGiven(surface.origin);
    surface.scale *= whole.scale;
  }
  std::vector<uint32_t> own_face(whole.faces.size(), kNone);
  for (uint32_t f = 0; f < surface.faces.size(); ++f)
    own_face[cut.given_face[surface.given_face[f]]] = f;
  const std::vector<uint32_t> nearest = DistancesFrom(whole, origins).nearest;
  SM_RETURN_IF_ERROR(ForEachIndex(full.size(), level.shape().stop(), [&](size_t i) {
    const FacePoint point = level.PointOf(i);
    proxy.on_proxy[i] =
        own_face[point.face] != kNone
            ? FacePoint{own_face[point.face], point.weights}
            : ClosestPointAround(surface, {&nearest[whole.NearestCorner(point)], 1},
                                 (full.positions[i] - surface.origin) / surface.scale);
  }));
  return proxy;
}

StatusOr<Opening> Open(const Level& level, size_t kind, const std::string& name) {
  constexpr std::array<Probe, Opening::kKinds> kProbes = {Probe{0.02, 0.06}, {0.05, 0.03}};
  // Glue seldom comes without a handle, and the deep folds of a stout body gain up to 0.65.
  constexpr double kLeastGain = 0.45;
  constexpr double kLeastGainOfFolds = 0.7;
  constexpr double kLeastKeptArea = 0.8;  // a tangle would crumble
  const Surface& whole = level.shape().surface();
  const Manifold manifold = Manifold::Of(whole.positions, whole.faces, Iota(whole.faces.size()));
  const Glue glue = FindGlue(manifold, kProbes[kind],
                             kind > 0 || manifold.HasHandles() ? kLeastGain : kLeastGainOfFolds);
  if (glue.faces.empty() || glue.faces.size() == manifold.faces.size()) return Opening{};
  std::vector<uint32_t> kept = manifold.given_face;
  for (const uint32_t f : glue.faces) kept[f] = kNone;
  std::erase(kept, kNone);
  const Manifold cut = Manifold::Of(whole.positions, whole.faces, kept);
  double area = 0;
  for (const Face& face : cut.faces) area += FaceArea(cut.positions, face);
  if (area < kLeastKeptArea || cut.positions.size() < kMaxBasisSize) return Opening{};

  SM_ASSIGN_OR_RETURN(Proxy proxy, ProxyOn(cut, level));
  Opening opening{name, std::move(proxy), glue.seams, glue.gain};
  for (Seam& seam : opening.seams) {
    for (uint32_t& vertex : seam.ends) vertex = level.FullVertexOf(manifold.given_vertex[vertex]);
  }
  return opening;
}

}  // namespace

StatusOr<const Opening*> Opening::Of(const Level& level, size_t kind) {
  // Bases are stored under this name, so it must change whenever the result does.
  const std::string name = fmt::format("opened{}", kind);
  SM_ASSIGN_OR_RETURN(const Opening* opening,
                      level.shape().Keep<Opening>(ArtifactKind::kGeometry, name,
                                                  [&] { return Open(level, kind, name); }));
  return opening->seams.empty() ? nullptr : opening;
}

std::vector<uint32_t> Opening::Spots(const Surface& full) const {
  const double widest = std::ranges::max(seams, {}, &Seam::jump).jump;
  std::vector<double> jumps(full.size(), 0);
  for (const Seam& seam : seams)
    jumps[seam.ends[0]] = std::max(jumps[seam.ends[0]], seam.jump - widest / 2);
  return WorstSpots(full, std::move(jumps));
}

}  // namespace smoothmap
