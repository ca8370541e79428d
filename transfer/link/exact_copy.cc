#include "transfer/link/exact_copy.h"

#include <algorithm>

#include "core/numeric/dense/small_dense.h"
#include "core/numeric/search/point_index.h"
#include "transfer/link/skin_samples.h"

namespace smoothmap {
namespace {

// Lengths are shares of the root of the area.
constexpr double kCopyTolerance = 2e-5;

struct Extent {
  std::vector<Vec3> positions;
  std::vector<Vec3> leanings;  // towards each one's faces, which tells touching lips apart
  Vec3 centre = Vec3::Zero();
  double area = 0;

  explicit Extent(const Mesh& mesh) {
    for (size_t i = 0; i < mesh.vertex_count(); ++i) positions.emplace_back(&mesh.positions[3 * i]);
    leanings.assign(positions.size(), Vec3::Zero());
    for (size_t f = 0; f < mesh.triangle_count(); ++f) {
      const Face face = CornersOf(mesh.triangles, f);
      const Vec3 middle = (positions[face[0]] + positions[face[1]] + positions[face[2]]) / 3;
      const Vec3 normal = AreaNormal(positions, face);
      area += normal.norm() / 2;
      centre += normal.norm() / 2 * middle;
      for (const uint32_t i : face)
        leanings[i] += (middle - positions[i]).normalized() + 0.5 * normal.normalized();
    }
    centre /= area;
  }
};

// Closest points take the map's own similarity the rest of the way, if there is one.
std::optional<Eigen::Affine3d> BackToTheSource(const Correspondence& link,
                                               const Both<Extent>& extents,
                                               const PointIndex& index) {
  constexpr double kMapTolerance = 0.03;
  constexpr size_t kSamples = 500;
  const auto& [source, target] = extents;
  const MovedPoints mapped = WholeSurface(link);
  const Eigen::Matrix3d rotation =
      NearestRotation(FitSimilarity(mapped, Eigen::Matrix3d::Zero(), 0).linear());
  Eigen::Affine3d back(std::sqrt(source.area / target.area) * rotation.transpose());
  back.translation() = source.centre - back.linear() * target.centre;
  Eigen::Vector2d misfit = Eigen::Vector2d::Zero();
  for (const auto& [rest, image, weight] : mapped)
    misfit += weight * Eigen::Vector2d((back * image - rest).norm(), 1);
  if (!(misfit[0] < misfit[1] * kMapTolerance * std::sqrt(source.area))) return std::nullopt;
  for (int round = 0; round < 40; ++round) {
    MovedPoints pairs;
    for (size_t j = 0; j < target.positions.size(); j += 1 + target.positions.size() / kSamples) {
      const std::vector<uint32_t> near = index.Nearest(back * target.positions[j], 1);
      if (!near.empty()) pairs.push_back({target.positions[j], source.positions[near[0]], 1});
    }
    const Eigen::Affine3d last =
        std::exchange(back, FitSimilarity(pairs, Eigen::Matrix3d::Zero(), 0));
    if (last.matrix() == back.matrix()) break;
  }
  return back.matrix().allFinite() ? std::optional(back) : std::nullopt;
}

}  // namespace

std::optional<ExactCopy> ExactCopy::Of(const Correspondence& link,
                                       const Both<const Mesh*>& meshes) {
  const size_t count = meshes[kSource]->triangle_count();
  if (count == 0 || count != meshes[kTarget]->triangle_count()) return std::nullopt;
  const Both<Extent> extents = {Extent(*meshes[kSource]), Extent(*meshes[kTarget])};
  const Extent& source = extents[kSource];
  const Extent& target = extents[kTarget];
  const PointIndex index(source.positions);
  const std::optional<Eigen::Affine3d> back = BackToTheSource(link, extents, index);
  if (!back.has_value()) return std::nullopt;
  ExactCopy copy{InverseOrIdentity(*back).linear(), {}, {}};
  const double tolerance = kCopyTolerance * std::sqrt(source.area);
  const Eigen::Matrix3d rotation = NearestRotation(back->linear());
  for (size_t j = 0; j < target.positions.size(); ++j) {
    const Vec3 place = *back * target.positions[j];
    std::vector<uint32_t> near = index.Nearest(place, 12);
    std::erase_if(near,
                  [&](uint32_t i) { return (source.positions[i] - place).norm() > tolerance; });
    if (near.empty()) return std::nullopt;
    copy.originals.push_back(std::ranges::min(near, {}, [&](uint32_t i) {
      return (source.leanings[i] - rotation * target.leanings[j]).norm();
    }));
  }
  copy.copies = IndexLists::Collect(source.positions.size(), [&](const auto& add) {
    for (uint32_t j = 0; j < copy.originals.size(); ++j) add(copy.originals[j], j);
  });
  return copy;
}

SparseRows ExactCopy::Carry(const SparseRows& offsets) const {
  std::vector<std::pair<uint32_t, size_t>> rows;
  for (size_t row = 0; row < offsets.size(); ++row) {
    for (const uint32_t j : copies[offsets.vertices[row]]) rows.emplace_back(j, row);
  }
  std::ranges::sort(rows);
  SparseRows carried;
  for (const auto& [j, row] : rows) carried.AddOffset(j, linear * offsets.Offset(row));
  return carried;
}

}  // namespace smoothmap
