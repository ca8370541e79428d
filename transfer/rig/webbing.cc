#include "transfer/rig/webbing.h"

#include <fmt/format.h>

#include "asset/scene/tidy.h"

namespace smoothmap {

bool Webbing::Spans(uint32_t a, uint32_t b) {
  constexpr float kMostShared = 0.5;
  constexpr double kFar = 0.1;  // at unit area, beyond what stretch and large faces explain
  if (SharedWeight(weights_[a], weights_[b]) > kMostShared || !link_.HasMatch(kTarget, a) ||
      !link_.HasMatch(kTarget, b))
    return false;
  const RepairedMesh& source = link_.repaired(kSource);
  const Surface& surface = source.surface;
  double limit = kFar + 3 * (link_.Position(kTarget, a) - link_.Position(kTarget, b)).norm() /
                            link_.repaired(kTarget).surface.scale;
  const auto corner_under = [&](uint32_t vertex) {
    const FacePoint point = source.ToSurface(link_.Point(kTarget, vertex));
    const uint32_t corner = surface.NearestCorner(point);
    limit += 2 * (surface.PositionOf(point) - surface.positions[corner]).norm();
    return corner;
  };
  const uint32_t from = corner_under(a);
  const uint32_t to = corner_under(b);
  return paths_.Distance(from, to, limit) > limit;
}

bool Webbing::Has(std::span<const uint32_t> corners, uint32_t first_vertex) {
  for (size_t c = 0; c < corners.size(); ++c) {
    if (Spans(first_vertex + corners[c], first_vertex + corners[(c + 1) % corners.size()]))
      return true;
  }
  return false;
}

Status ReportWebbing(const Correspondence& link, std::span<const SkinWeights> weights, bool remove,
                     Asset& target, Notes& notes) {
  const RepairedMesh& matched = link.repaired(kTarget);
  Webbing webbing(link, weights);
  std::vector<double> at_vertex(matched.surface.size(), 0);
  size_t count = 0;
  for (const Instance& instance : target.instances) {
    const IndexLists& polygons = target.GeometryOf(instance).polygons;
    std::vector<uint32_t> kept;
    for (uint32_t p = 0; p < polygons.size(); ++p) {
      if (p % 1024 == 0) SM_RETURN_IF_ERROR(CheckStop(link.stop()));
      if (webbing.Has(polygons[p], instance.first_vertex)) {
        ++at_vertex[matched.surface_vertex[instance.first_vertex + polygons[p][0]]];
      } else {
        kept.push_back(p);
      }
    }
    // What is nothing but webbing is a thing of its own, such as a strap.
    if (kept.empty() || kept.size() == polygons.size()) continue;
    count += polygons.size() - kept.size();
    if (remove)
      KeepPolygons(target.scene.meshes[target.scene.nodes[instance.node].mesh], instance.geometry,
                   kept);
  }
  if (count == 0) return OkStatus();
  std::vector<uint32_t> spots = WorstSpots(matched.surface, std::move(at_vertex));
  for (uint32_t& vertex : spots) vertex = matched.surface.given_vertex[vertex];
  notes.Add(
      "{} of the target's faces are webbing between limbs that move apart, as at vertices {} "
      "(counted from 0); {}",
      count, fmt::join(spots, ", "),
      remove ? "they are removed, which leaves holes"
             : "they will stretch, unless --remove-webbing drops them");
  if (remove) target.mesh = ToMesh(target.Flat());
  return OkStatus();
}

}  // namespace smoothmap
