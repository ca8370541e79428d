#include "asset/scene/reshape.h"

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

using LinearMaps = std::vector<Eigen::Matrix3f>;

// Scaled to keep volumes, so that a morph target's normals stay in proportion to the mesh's own.
Eigen::Matrix3d DirectionMatrix(const std::string& name, const Eigen::Matrix3f& linear) {
  const Eigen::Matrix3d matrix = name == kNormals ? NormalMatrix(linear.cast<double>())
                                                  : Eigen::Matrix3d(linear.cast<double>());
  const double size = std::cbrt(std::abs(matrix.determinant()));
  return size > 0 && std::isfinite(size) ? Eigen::Matrix3d(matrix / size)
                                         : Eigen::Matrix3d::Identity();
}

void TurnDirections(Geometry& geometry, const std::string& name, const LinearMaps& linears) {
  if (!geometry.attributes.contains(name)) return;
  Attribute& attribute = geometry.attributes[name];
  std::vector<uint32_t> vertex_of_row = Iota(geometry.vertex_count());
  if (const std::vector<uint32_t>& rows = attribute.corner_rows; !rows.empty()) {
    CornerKinds kinds =
        SortCorners(geometry, [&](size_t a, size_t b) { return rows[a] == rows[b]; });
    UseRowsOf(kinds, attribute);
    vertex_of_row = std::move(kinds.vertex);
  }
  ForEachIndex(attribute.rows(), [&](size_t row) {
    const Eigen::Matrix3d matrix = DirectionMatrix(name, linears[vertex_of_row[row]]);
    auto direction = Vec3::Map(attribute[row].data());
    direction = (matrix * direction).normalized();
    if (name == kTangents && matrix.determinant() < 0) attribute[row][3] *= -1;
  });
  for (MorphTarget& target : geometry.targets) {
    if (!target.contains(name)) continue;
    SparseRows& rows = target[name];
    for (size_t row = 0; row < rows.size(); ++row)
      rows.SetOffset(row, DirectionMatrix(name, linears[rows.vertices[row]]) * rows.Offset(row));
  }
}

}  // namespace

void Reshape(Geometry& geometry, const Placement& before, const Placement& after,
             absl::FunctionRef<VertexMove(size_t)> move_of) {
  const size_t count = geometry.vertex_count();
  const bool directed =
      geometry.attributes.contains(kNormals) || geometry.attributes.contains(kTangents);
  LinearMaps offsets(geometry.targets.empty() ? 0 : count, Eigen::Matrix3f::Identity());
  LinearMaps directions(directed ? count : 0, Eigen::Matrix3f::Identity());
  ForEachIndex(count, [&](size_t i) {
    const Eigen::Affine3d placed = before.At(i);
    if (IsSquashed(placed)) return;  // scaled away, and so not seen
    const Eigen::Affine3d stored = InverseOrIdentity(after.At(i));
    const auto [motion, turn] = move_of(i);
    const Eigen::Affine3d whole = stored * motion * placed;
    if (!whole.matrix().isIdentity(1e-12))
      Vec3::Map(&geometry.positions[3 * i]) = whole * geometry.Position(i);
    if (!offsets.empty()) offsets[i] = whole.linear().cast<float>();
    if (directed) directions[i] = (stored.linear() * turn * placed.linear()).cast<float>();
  });
  if (!std::ranges::all_of(directions,
                           [](const Eigen::Matrix3f& m) { return m.isIdentity(1e-7F); })) {
    for (const char* name : {kNormals, kTangents}) TurnDirections(geometry, name, directions);
  }
  for (MorphTarget& target : geometry.targets) {
    if (!target.contains(kPositions)) continue;
    SparseRows& rows = target[kPositions];
    for (size_t row = 0; row < rows.size(); ++row)
      rows.SetOffset(row, offsets[rows.vertices[row]].cast<double>() * rows.Offset(row));
  }
}

void Reshape(Geometry& geometry, const Placement& before, const Placement& after) {
  Reshape(geometry, before, after, [](size_t /*vertex*/) { return VertexMove(); });
}

}  // namespace smoothmap
