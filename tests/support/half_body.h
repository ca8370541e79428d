// The example ape, and a similar copy of its upper half: a partial match with a closed form.
#pragma once

#include <algorithm>

#include "core/base/index_lists.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {

// Up to `count` vertices, each the farthest from those before.
inline std::vector<uint32_t> SpreadVertices(const Mesh& mesh, size_t count) {
  std::vector<double> gaps(mesh.vertex_count(), 1e30);
  std::vector<uint32_t> chosen;
  while (chosen.size() < count) {
    chosen.push_back(std::ranges::max_element(gaps) - gaps.begin());
    for (size_t i = 0; i < gaps.size(); ++i)
      gaps[i] = std::min(gaps[i], (PositionIn(mesh, i) - PositionIn(mesh, chosen.back())).norm());
  }
  return chosen;
}

struct HalfBody {
  explicit HalfBody(size_t landmark_count = 6,
                    const Mesh& whole = SmallCreatures().meshes[kSource]) {
    for (size_t i = 0; i < whole.vertex_count(); ++i) box.extend(PositionIn(whole, i));
    const auto is_upper = [&](const Vec3& position) { return Height(position) > 0.45; };
    pair.meshes = {whole, Moved(PartOf(whole, is_upper, homes), motion)};
    for (const uint32_t j : SpreadVertices(pair.meshes[kTarget], landmark_count))
      pair.landmarks.push_back({homes[j], j});
  }

  // On the whole, from 0 to 1.
  double Height(const Vec3& position) const {
    return (position.y() - box.min().y()) / box.sizes().y();
  }

  // Of the whole's vertices from their true places, over its height.
  std::vector<double> Errors(const std::vector<Vec3>& fitted) const {
    std::vector<double> errors(fitted.size());
    for (size_t i = 0; i < errors.size(); ++i)
      errors[i] = (motion.inverse() * fitted[i] - PositionIn(pair.meshes[kSource], i)).norm() /
                  box.sizes().y();
    return errors;
  }

  Eigen::Affine3d motion = SomeRigidMotion() * Eigen::Scaling(37.0);
  Eigen::AlignedBox3d box;
  std::vector<uint32_t> homes;  // of the half's vertices, on the whole
  CreaturePair pair;            // the whole, and the half
};

}  // namespace smoothmap::test
