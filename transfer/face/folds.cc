#include "transfer/face/folds.h"

#include <algorithm>

#include "transfer/face/countenance.h"

namespace smoothmap {
namespace {

enum class Folding { kNeither, kSqueezed, kDrawnOut };

// With s₁ ≥ s₂ for the principal stretches, s₁ s₂ is the growth of the area and s₁² + s₂² the
// squared norm of the gradient. One of the two must stay near 1.
Folding FoldingOf(const Sheet& sheet, uint32_t face, const SparseRows& shape) {
  const std::array<Vec3, 3> hats = HatGradients(sheet.positions, sheet.faces[face]);
  std::array<Vec3, 3> moved;
  Eigen::Matrix3d gradient = Eigen::Matrix3d::Zero();
  for (size_t c = 0; c < 3; ++c) {
    moved[c] = sheet.positions[sheet.faces[face][c]] + shape.OffsetOf(sheet.faces[face][c]);
    gradient += (moved[c] - moved[0]) * hats[c].transpose();
  }
  const double growth = AreaNormal(moved, {0, 1, 2}).dot(sheet.Normal(face)) / 2 / sheet.Area(face);
  if (growth < 0.3 && gradient.norm() > 0.7) return Folding::kSqueezed;
  return growth > 6 && gradient.norm() > growth / 2 ? Folding::kDrawnOut : Folding::kNeither;
}

// The connected sets of faces in sight that the shape folds so.
std::vector<std::vector<uint32_t>> RegionsOf(const Anatomy& anatomy, const SparseRows& shape,
                                             Folding folding) {
  const Sheet& sheet = anatomy.sheet;
  std::vector<bool> seen(sheet.faces.size(), false);
  std::vector<std::vector<uint32_t>> regions;
  std::vector<uint32_t> region;
  const auto reach = [&](uint32_t face) {
    if (seen[face] || anatomy.patch[face] == kNone) return;
    seen[face] = true;
    if (FoldingOf(sheet, face, shape) == folding) region.push_back(face);
  };
  for (const uint32_t vertex : shape.vertices) {
    for (const uint32_t first : sheet.faces_around[vertex]) {
      reach(first);
      for (size_t next = 0; next < region.size();) {
        for (const uint32_t corner : sheet.faces[region[next++]])
          std::ranges::for_each(sheet.faces_around[corner], reach);
      }
      if (!region.empty()) regions.push_back(std::exchange(region, {}));
    }
  }
  return regions;
}

// The faces of each that is away from the organs.
std::vector<std::vector<uint32_t>> FoldsOf(const Visage& visage,
                                           std::span<const SparseRows> shapes) {
  constexpr double kLeastSize = 0.015;  // of the root of its patch's area
  const Anatomy& anatomy = visage.anatomy();
  std::vector<Eigen::AlignedBox3d> taken;
  for (const Organ& organ : visage.organs()) taken.push_back(organ.aperture.rim.box);
  std::vector<std::vector<uint32_t>> folds;
  for (const Folding folding : {Folding::kSqueezed, Folding::kDrawnOut}) {
    for (const SparseRows& shape : shapes) {
      double longest = 0;
      for (size_t row = 0; row < shape.size(); ++row)
        longest = std::max(longest, shape.Offset(row).norm());
      for (std::vector<uint32_t>& region : RegionsOf(anatomy, shape, folding)) {
        Eigen::AlignedBox3d box;
        for (const uint32_t face : region)
          box.extend(anatomy.sheet.BoxOf(anatomy.sheet.faces[face]));
        const double size = box.diagonal().norm();
        const auto is_beside = [&](const Eigen::AlignedBox3d& other) {
          return other.exteriorDistance(box) < 0.5 * other.diagonal().norm();
        };
        if (size < std::max(kLeastSize * std::sqrt(anatomy.patch_areas[anatomy.patch[region[0]]]),
                            longest) ||
            std::ranges::any_of(taken, is_beside))
          continue;
        taken.push_back(box);
        folds.push_back(std::move(region));
      }
    }
  }
  return folds;
}

}  // namespace

std::optional<Anatomy> WithFolds(const Visage& visage, std::span<const SparseRows> shapes) {
  if (shapes.empty() || Countenance::Of(visage.anatomy()).has_value()) return std::nullopt;
  const std::vector<std::vector<uint32_t>> folds = FoldsOf(visage, shapes);
  if (folds.empty()) return std::nullopt;
  Anatomy anatomy = visage.anatomy();
  for (const std::vector<uint32_t>& faces : folds) anatomy.Hide(faces);
  const std::optional<Countenance> face = Countenance::Of(anatomy);
  if (!face.has_value()) return std::nullopt;
  // A neck folds too.
  anatomy = visage.anatomy();
  for (const std::vector<uint32_t>& faces : folds) {
    const auto is_around_it = [&](const Aperture& aperture) {
      return aperture.Local(anatomy.sheet.Centre(faces[0])).norm() < 0.7;
    };
    if (std::ranges::any_of(face->apertures, is_around_it)) anatomy.Hide(faces);
  }
  return anatomy;
}

}  // namespace smoothmap
