#include "transfer/face/close_up.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

// In spans from the middle of the skull: it takes in the top of the neck.
constexpr double kHeadRadius = 2.9;

double FromTheSkull(const Countenance& countenance, const Vec3& point) {
  return (countenance.to_spans * point - Vec3(0, -0.4, -1.1)).norm();
}

}  // namespace

Mesh HeadOf(const Anatomy& anatomy, const Countenance& countenance) {
  const Sheet& sheet = anatomy.sheet;
  std::vector<bool> is_lining(sheet.faces.size(), false);
  for (const Aperture& aperture : countenance.apertures) {
    for (const uint32_t face : anatomy.Behind(aperture.rim, 4 * aperture.width))
      is_lining[face] = true;
  }
  Mesh head;
  for (const Vec3& position : sheet.positions)
    head.positions.insert(head.positions.end(), position.begin(), position.end());
  const uint32_t part = sheet.part[countenance.landmarks[0]];
  for (uint32_t f = 0; f < sheet.faces.size(); ++f) {
    if (sheet.PartOf(f) == part && !is_lining[f] &&
        FromTheSkull(countenance, sheet.Centre(f)) < kHeadRadius)
      head.triangles.insert(head.triangles.end(), sheet.given_corners[f].begin(),
                            sheet.given_corners[f].end());
  }
  return head;
}

bool KeepToTheHead(const Sheet& sheet, const Countenance& countenance,
                   std::span<const SparseRows> shapes) {
  constexpr double kMostAstray = 0.03;
  return std::ranges::all_of(shapes, [&](const SparseRows& shape) {
    double all = 0;
    double astray = 0;
    for (size_t row = 0; row < shape.size(); ++row) {
      const uint32_t i = shape.vertices[row];
      const double motion = sheet.mass[i] * shape.Offset(row).squaredNorm();
      const bool is_skin = sheet.part[i] == sheet.part[countenance.landmarks[0]];
      const Vec3 place = countenance.to_spans * sheet.positions[i];
      const bool is_in_the_face = (place - Vec3(0, -0.6, -0.3)).norm() < 1.6;
      all += motion;
      astray +=
          is_in_the_face || (is_skin && FromTheSkull(countenance, sheet.positions[i]) < kHeadRadius)
              ? 0
              : motion;
    }
    return astray <= kMostAstray * all;
  });
}

CloseUp CloseUp::Of(std::unique_ptr<const Both<Mesh>> heads, Correspondence link,
                    const Sheet& target, const Countenance& countenance, bool is_alone) {
  const uint32_t skin = target.part[countenance.landmarks[0]];
  const RepairedMesh& matched = link.repaired(kTarget);
  const double to_spans = matched.surface.scale * countenance.to_spans.linear().col(0).norm();
  std::vector<float> say(target.size());
  ForEachIndex(say.size(), [&](size_t j) {
    double own =
        SmoothStep(kHeadRadius, 0.85 * kHeadRadius, FromTheSkull(countenance, target.positions[j]));
    // A collar or a fringe stays on the skin beneath it.
    if (target.part[target.weld[j]] != skin && own > 0)
      own *= is_alone ? SmoothStep(0.5, 0.1, to_spans * matched.DepthOf(j, link.mesh(kTarget))) : 0;
    say[j] = static_cast<float>(own);
  });
  return {std::move(heads), std::move(link), std::move(say), is_alone};
}

SparseRows CloseUp::Mixed(const SparseRows& own, const SparseRows& whole) const {
  std::vector<uint32_t> moved;
  std::ranges::set_union(own.vertices, whole.vertices, std::back_inserter(moved));
  SparseRows mixed;
  for (const uint32_t j : moved)
    mixed.AddOffset(j, say[j] * own.OffsetOf(j) + (1 - say[j]) * whole.OffsetOf(j));
  return mixed;
}

}  // namespace smoothmap
