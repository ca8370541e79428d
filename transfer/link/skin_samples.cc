#include "transfer/link/skin_samples.h"

namespace smoothmap {

MovedPoints WholeSurface(const Correspondence& link) {
  const Mesh& mesh = link.mesh(kSource);
  const double scale = link.repaired(kSource).surface.scale;
  MovedPoints samples(mesh.vertex_count());
  for (size_t i = 0; i < samples.size(); ++i)
    samples[i] = {link.Position(kSource, i), link.motion().places[i],
                  mesh.triangles.empty() ? 1.0 : 0.0};
  for (size_t first = 0; first < mesh.triangles.size(); first += 3) {
    const auto corner = [&](size_t c) -> MovedPoint& { return samples[mesh.triangles[first + c]]; };
    const Vec3 normal = ((corner(1).rest - corner(0).rest) / scale)
                            .cross((corner(2).rest - corner(0).rest) / scale);
    for (size_t c = 0; c < 3; ++c) corner(c).weight += normal.norm() / 6;
  }
  for (const uint32_t vertex : link.repaired(kSource).followers) {
    if (link.IsFarOff(kSource, vertex)) samples[vertex].weight *= 1e-9;
  }
  return samples;
}

}  // namespace smoothmap
