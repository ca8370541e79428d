#include "core/solve/start/rigid_guesses.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/numeric/dense/small_dense.h"
#include "core/numeric/search/box_tree.h"

namespace smoothmap {
namespace {

constexpr double kNormalLength = 0.08;

// A surface as rows of position and normal.
struct OrientedPoints {
  explicit OrientedPoints(const Surface& of)
      : surface(of), normals(VertexNormals(of.positions, of.faces)), tree(of.size(), 6) {
    tree.SetColumns(0, Rows(Eigen::Affine3d::Identity(), Eigen::Matrix3d::Identity(), 1), 6);
  }

  // Of every `stride`-th vertex.
  FloatMatrix Rows(const Eigen::Affine3d& motion, const Eigen::Matrix3d& turn,
                   size_t stride) const {
    FloatMatrix rows((surface.size() + stride - 1) / stride, 6);
    for (size_t row = 0; row < rows.rows(); ++row) {
      Eigen::Vector3f::Map(rows.Row(row)) =
          (motion * surface.positions[stride * row]).cast<float>();
      Eigen::Vector3f::Map(rows.Row(row) + 3) =
          (kNormalLength * turn * normals[stride * row]).cast<float>();
    }
    return rows;
  }

  // As columns, and right-handed.
  Eigen::Matrix3d Axes() const {
    Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
    for (size_t i = 0; i < surface.size(); ++i)
      spread += surface.mass[i] * surface.positions[i] * surface.positions[i].transpose();
    const Eigen::Matrix3d axes = SymmetricEigenpairs(spread).vectors;
    return axes * axes.determinant();
  }

  const Surface& surface;
  std::vector<Vec3> normals;
  BoxTree tree;
};

std::vector<Eigen::Matrix3d> TurnsOfACube() {
  std::vector<Eigen::Matrix3d> turns;
  const auto axis = [](int direction) -> Vec3 {
    return (direction < 3 ? 1 : -1) * Vec3::Unit(direction % 3);
  };
  for (int x = 0; x < 6; ++x) {
    for (int y = 0; y < 6; ++y) {
      if (x % 3 != y % 3) turns.emplace_back() << axis(x), axis(y), axis(x).cross(axis(y));
    }
  }
  return turns;
}

struct RigidFit {
  Eigen::Matrix3d turn;  // from the source to the target
  double misfit = 0;
  Both<VertexMap> maps = {};

  // Matches every `stride`-th vertex both ways, and turns to suit.
  void Step(const Both<OrientedPoints>& points, size_t stride) {
    Both<Eigen::Matrix3d> covariances = {Eigen::Matrix3d::Zero(), Eigen::Matrix3d::Zero()};
    misfit = 0;
    for (const size_t side : {kSource, kTarget}) {
      const OrientedPoints& from = points[side];
      const OrientedPoints& to = points[1 - side];
      const Eigen::Matrix3d own = side == kSource ? turn : Eigen::Matrix3d(turn.transpose());
      const FloatMatrix rows = from.Rows(Eigen::Affine3d(own), own, stride);
      if (maps[side].size() != rows.rows()) maps[side].clear();
      maps[side] = *to.tree.FindNearest(rows, maps[side]);  // fails only if it is stopped
      for (size_t row = 0; row < rows.rows(); ++row) {
        const size_t i = stride * row;
        const uint32_t j = maps[side][row];
        covariances[side] +=
            from.surface.mass[i] * to.surface.positions[j] * from.surface.positions[i].transpose();
        for (size_t d = 0; d < 6; ++d)
          misfit += from.surface.mass[i] * std::pow(rows(row, d) - to.tree.Coordinate(j, d), 2);
      }
    }
    turn = NearestRotation(covariances[kSource] + covariances[kTarget].transpose());
  }
};

}  // namespace

StatusOr<std::vector<Both<VertexMap>>> RigidGuesses(const Both<Side>& sides, size_t count) {
  constexpr size_t kSamples = 250;
  const Both<OrientedPoints> points = {OrientedPoints(sides[kSource].surface()),
                                       OrientedPoints(sides[kTarget].surface())};
  const Both<Eigen::Matrix3d> axes = {points[kSource].Axes(), points[kTarget].Axes()};
  const size_t stride =
      std::max<size_t>(std::min(sides[kSource].size(), sides[kTarget].size()) / kSamples, 1);
  std::vector<RigidFit> fits;
  for (const Eigen::Matrix3d& turn : TurnsOfACube())
    fits.push_back({axes[kTarget] * turn * axes[kSource].transpose()});
  ForEachBlock(fits.size(), 1, [&](size_t f, size_t /*end*/) {
    for (int step = 0; step < 4; ++step) fits[f].Step(points, stride);
  });
  SM_RETURN_IF_ERROR(CheckStop(sides[kSource].shape.stop()));
  std::ranges::stable_sort(fits, {}, &RigidFit::misfit);
  std::vector<Both<VertexMap>> guesses(std::min(count, fits.size()));
  ForEachBlock(guesses.size(), 1, [&](size_t f, size_t /*end*/) {
    fits[f].Step(points, 1);
    guesses[f] = std::move(fits[f].maps);
  });
  return guesses;
}

MapsOr AlignedGuess(const Both<Side>& sides) {
  Both<Eigen::AlignedBox3d> boxes;
  for (const size_t side : {kSource, kTarget}) {
    for (const Vec3& position : sides[side].surface().positions) boxes[side].extend(position);
  }
  Both<FloatMatrix> rows;
  for (const size_t side : {kSource, kTarget}) {
    const Vec3 stretch = (boxes[kSource].sizes() + boxes[kTarget].sizes())
                             .cwiseQuotient(2 * boxes[side].sizes().cwiseMax(1e-6));
    const Eigen::Affine3d to_box =
        Eigen::Affine3d(stretch.asDiagonal()) * Eigen::Translation3d(-boxes[side].center());
    rows[side] = OrientedPoints(sides[side].surface()).Rows(to_box, Eigen::Matrix3d::Identity(), 1);
  }
  return MatchFeatures(rows, sides[kSource].shape.stop());
}

}  // namespace smoothmap
