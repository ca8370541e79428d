#include "core/numeric/search/triangle_index.h"

#include "core/base/index_lists.h"
#include "core/numeric/search/spatial_order.h"

namespace smoothmap {
namespace {

// Returns the nodes' own boxes. A spare lane's box is infinitely far away.
std::vector<Eigen::AlignedBox3f> AddLevel(std::span<const Eigen::AlignedBox3f> children,
                                          TriangleTree& tree) {
  constexpr size_t kWidth = TriangleTree::kFanOut;
  TriangleTree::Node empty{};
  for (TriangleTree::Lanes& lanes : empty) lanes.fill(std::numeric_limits<float>::infinity());
  std::vector<Eigen::AlignedBox3f> boxes((children.size() + kWidth - 1) / kWidth);
  std::vector<TriangleTree::Node>& nodes = tree.levels.emplace_back(boxes.size(), empty);
  for (size_t c = 0; c < children.size(); ++c) {
    boxes[c / kWidth].extend(children[c]);
    for (size_t axis = 0; axis < 3; ++axis) {
      nodes[c / kWidth][axis][c % kWidth] = children[c].min()[axis];
      nodes[c / kWidth][3 + axis][c % kWidth] = children[c].max()[axis];
    }
  }
  return boxes;
}

}  // namespace

TriangleIndex::TriangleIndex(std::vector<Vec3> positions, std::vector<Face> faces)
    : positions_(std::move(positions)), faces_(std::move(faces)) {
  constexpr size_t kWidth = TriangleTree::kFanOut;
  // Large, so that the fourth power of a tiny edge is still a normal float32.
  constexpr double kTreeSize = 1e4;
  Eigen::AlignedBox3d extent;
  for (const Face& face : faces_) {
    for (const uint32_t vertex : face) extent.extend(positions_[vertex]);
  }
  centre_ = extent.center();
  const double size = extent.sizes().maxCoeff();
  shrink_ = std::isnormal(kTreeSize / size) ? kTreeSize / size : 1;

  std::vector<Vec3> middles;
  middles.reserve(faces_.size());
  for (const auto& [a, b, c] : faces_)
    middles.emplace_back(((positions_[a] + positions_[b] + positions_[c]) / 3 - centre_) * shrink_);
  tree_.faces = SpatialOrder(middles);
  tree_.leaves.resize((faces_.size() + kWidth - 1) / kWidth);
  tree_.faces.resize(kWidth * tree_.leaves.size(), uint32_t{tree_.faces.back()});

  std::vector<Eigen::AlignedBox3f> boxes(tree_.leaves.size());
  for (size_t i = 0; i < tree_.faces.size(); ++i) {
    Eigen::Matrix3f corners;
    for (size_t c = 0; c < 3; ++c) {
      corners.col(c) = InTree(positions_[faces_[tree_.faces[i]][c]]);
      boxes[i / kWidth].extend(corners.col(c));
      if (c > 0) corners.col(c) -= corners.col(0);
    }
    for (size_t row = 0; row < 9; ++row) tree_.leaves[i / kWidth][row][i % kWidth] = corners(row);
  }
  do {
    boxes = AddLevel(boxes, tree_);
  } while (boxes.size() > 1);
}

FacePoint TriangleIndex::PointOn(uint32_t face, const Vec3& query) const {
  FacePoint point{face};
  Eigen::Vector3f::Map(point.weights.data()) =
      ProjectOntoTriangle(query, positions_, faces_[face]).weights.cast<float>();
  return point;
}

FacePoint TriangleIndex::Closest(const Vec3& query) const {
  // A query too far off for its squared distance to be a number finds nothing.
  const uint32_t face =
      NearestFace(tree_, InTree(query), std::numeric_limits<float>::infinity(), nullptr);
  return face == kNone ? FacePoint() : PointOn(face, query);
}

std::optional<FacePoint> TriangleIndex::Closest(const Vec3& query, double reach,
                                                absl::FunctionRef<bool(uint32_t)> wanted) const {
  const auto bound = static_cast<float>(reach * shrink_);
  const uint32_t face = NearestFace(tree_, InTree(query), bound * bound, &wanted);
  return face == kNone ? std::nullopt : std::optional(PointOn(face, query));
}

std::optional<TriangleIndex::Hit> TriangleIndex::Cast(
    const Vec3& origin, const Vec3& direction, absl::FunctionRef<bool(uint32_t)> wanted) const {
  const uint32_t face = FirstFace(tree_, InTree(origin), direction.cast<float>(), wanted);
  if (face == kNone) return std::nullopt;
  const Vec3 normal = AreaNormal(positions_, faces_[face]);
  const Vec3 to_corner = positions_[faces_[face][0]] - origin;
  const double length = normal.dot(to_corner) / normal.dot(direction);
  return Hit{face, std::isfinite(length) ? length : to_corner.norm()};
}

Vec3 TriangleIndex::PositionOf(const FacePoint& point) const {
  return Blend<Vec3>(positions_, faces_[point.face], point.weights);
}

size_t TriangleIndex::Bytes() const {
  size_t bytes = BytesOf(positions_, faces_, tree_.leaves, tree_.faces);
  for (const std::vector<TriangleTree::Node>& nodes : tree_.levels) bytes += BytesOf(nodes);
  return bytes;
}

}  // namespace smoothmap
