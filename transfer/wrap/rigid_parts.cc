#include "transfer/wrap/rigid_parts.h"

#include "transfer/link/skin_samples.h"

namespace smoothmap {

void MoveRigidly(const Correspondence& link, const IndexLists& groups, SurfaceMotion& motion) {
  if (groups.items.empty()) return;
  const MovedPoints everywhere = WholeSurface(link);
  const double reach = 0.01 * link.repaired(kSource).surface.scale;
  std::vector<Eigen::Affine3d> fits;
  std::vector<uint32_t> fit_of(everywhere.size(), kNone);
  for (size_t g = 0; g < groups.size(); ++g) {
    if (groups[g].empty()) continue;
    MovedPoints samples;
    Eigen::Matrix3d mean = Eigen::Matrix3d::Zero();
    for (const uint32_t vertex : groups[g]) {
      samples.emplace_back(everywhere[vertex]).weight += 1e-30;  // for a part in no face
      mean += motion.similarities[vertex] / static_cast<double>(groups[g].size());
    }
    for (const uint32_t vertex : groups[g]) fit_of[vertex] = fits.size();
    fits.push_back(FitSimilarity(samples, mean, reach));
  }
  const RepairedMesh& source = link.repaired(kSource);
  for (uint32_t i = 0; i < everywhere.size(); ++i) {
    uint32_t fit = fit_of[i];
    double share = 1;
    if (fit == kNone && source.hull.has_value()) {
      fit = fit_of[source.surface.given_vertex[source.surface_vertex[i]]];
      share = std::min(source.DepthOf(i, link.mesh(kSource)) / source.hull->voxel, 1.0);
    }
    if (fit == kNone) continue;
    motion.places[i] += share * (fits[fit] * everywhere[i].rest - motion.places[i]);
    motion.similarities[i] += share * (fits[fit].linear() - motion.similarities[i]);
  }
}

}  // namespace smoothmap
