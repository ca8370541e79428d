// What a map is too coarse to say of a face: which lips and lids of the target are the source's.
#pragma once

#include <optional>
#include <vector>

#include "transfer/face/visage.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// The rotation and scale that `motion` has around an aperture.
Eigen::Matrix3d LinearAround(const SurfaceMotion& motion, const Visage& source,
                             const Aperture& aperture);

struct OrganPair {
  Both<uint32_t> organs;  // places in the visages' lists
  Eigen::Affine3d frame;  // a similarity that lays the source's onto the target's
  double miss = 0;        // how far off the map had it, in widths
};

struct FaceLink {
  Both<Visage> visages;
  std::vector<OrganPair> pairs;
  std::vector<uint32_t> missing;  // the source's organs that the target lacks

  // `target` is the anatomy of the link's target.
  static StatusOr<FaceLink> Of(const Correspondence& link, Visage source, Anatomy target);
  // With the source, moved by `motion`, as the target.
  static FaceLink OntoItself(const Visage& source, const SurfaceMotion& motion);

  const Sheet& sheet(size_t side) const { return visages[side].sheet(); }
  const Organ& organ(size_t side, const OrganPair& pair) const {
    return visages[side].organs()[pair.organs[side]];
  }
};

}  // namespace smoothmap
