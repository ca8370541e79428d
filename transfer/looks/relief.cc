#include "transfer/looks/relief.h"

#include "core/base/parallel.h"
#include "core/numeric/dense/similarity.h"
#include "core/numeric/dense/small_dense.h"
#include "core/surface/shape/smoothing.h"

namespace smoothmap {
namespace {

Vec3 WeightsOf(const FacePoint& point) {
  return Eigen::Vector3f(point.weights.data()).cast<double>();
}

// Calls visit(triangle, area) for a few thousand of the target's, whatever their order.
void ForSomeTriangles(const Correspondence& link, absl::FunctionRef<void(size_t, double)> visit) {
  constexpr size_t kMost = 5000;
  constexpr size_t kLargePrime = 1'000'000'007;
  const size_t count = link.mesh(kTarget).triangle_count();
  for (size_t k = 0; k < std::min(count, kMost); ++k) {
    const size_t triangle = k * kLargePrime % count;
    std::array<Vec3, 3> corners;
    std::ranges::transform(link.Corners(kTarget, triangle), corners.begin(),
                           [&](size_t vertex) { return link.Position(kTarget, vertex); });
    if (const double area = FaceArea(corners, {0, 1, 2}); area > 0) visit(triangle, area);
  }
}

// The rotation from the source to the target, if the map is little more than a similarity.
std::optional<Eigen::Matrix3d> TurnOntoACopy(const Correspondence& link) {
  constexpr double kSame = 0.01;  // of √area, as a root mean square
  if (link.is_in_place()) return Eigen::Matrix3d::Identity();
  MovedPoints samples;
  ForSomeTriangles(link, [&](size_t triangle, double area) {
    const uint32_t vertex = link.Corners(kTarget, triangle)[0];
    if (link.HasMatch(kTarget, vertex))
      samples.push_back({link.Image(kTarget, vertex), link.Position(kTarget, vertex), area});
  });
  if (samples.empty()) return std::nullopt;
  const Eigen::Affine3d fit = FitSimilarity(samples, Eigen::Matrix3d::Zero(), 0);
  const double allowed = std::pow(kSame * link.repaired(kTarget).surface.scale, 2);
  double excess = 0;
  for (const auto& [rest, image, weight] : samples)
    excess += weight * ((fit * rest - image).squaredNorm() - allowed);
  return excess < 0 ? std::optional(NearestRotation(fit.linear())) : std::nullopt;
}

// By the caller's vertices; `length` is a share of √area.
StatusOr<std::vector<Vec3>> BroadNormals(const Correspondence& link, size_t side, double length) {
  const RepairedMesh& mesh = link.repaired(side);
  SM_ASSIGN_OR_RETURN(const Level level, LevelForSmoothFields(mesh, link.ShapeOf(side)));
  SM_ASSIGN_OR_RETURN(const std::span<const Vec3> smooth,
                      SmoothNormals(level.shape(), length * length));
  std::vector<Vec3> normals(mesh.surface_vertex.size());
  SM_RETURN_IF_ERROR(ForEachIndex(normals.size(), link.stop(), [&](size_t i) {
    const FacePoint point = level.PointOf(mesh.surface_vertex[i]);
    normals[i] = Blend<Vec3>(smooth, level.shape().surface().faces[point.face], point.weights);
  }));
  return normals;
}

Vec3 Facing(const Vec3& like, const Vec3& normal) {
  return normal.dot(like) < 0 ? -normal : normal;
}

}  // namespace

StatusOr<Relief> Relief::Of(const Correspondence& link, const Asset& source, const SourceLook& look,
                            const TangentSpace& target) {
  const auto uvs_of = [&](size_t triangle) { return look.NormalMapUvs(triangle); };
  Relief relief(link, look, TangentSpace(source, uvs_of, link.stop()), target);
  SM_RETURN_IF_ERROR(CheckStop(link.stop()));
  const std::optional<Eigen::Matrix3d> turn = TurnOntoACopy(link);
  const bool is_finer = link.mesh(kSource).triangle_count() > link.mesh(kTarget).triangle_count();
  if (!turn.has_value() || !is_finer) SM_RETURN_IF_ERROR(relief.FindBroadNormals());
  // A source that is both coarser and smoother would only wipe out the target's own detail.
  if (is_finer || relief.has_geometry()) relief.turn_ = turn;
  return relief;
}

Status Relief::FindBroadNormals() {
  constexpr double kMuchRougher = 2;
  for (const double length : {0.08, 0.04, 0.02, 0.01, 0.005}) {
    Both<std::vector<Vec3>> broad;
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
      SM_ASSIGN_OR_RETURN(broad[side], BroadNormals(link_, side, length));
      return OkStatus();
    }));
    const Both<double> roughness = Roughness(broad);
    if (roughness[kSource] <= kMuchRougher * roughness[kTarget]) continue;
    broad_ = std::move(broad[kSource]);
    break;
  }
  return OkStatus();
}

// How far each mesh's normals tilt from the broad ones, summed over the target's area.
Both<double> Relief::Roughness(const Both<std::vector<Vec3>>& broad) const {
  constexpr float kThird = 1.0F / 3;
  Both<double> sums{};
  ForSomeTriangles(link_, [&](size_t triangle, double area) {
    const FacePoint centre{static_cast<uint32_t>(triangle), {kThird, kThird, kThird}};
    const Both<FacePoint> points = {
        link_.PointBetween(link_.Corners(kTarget, triangle), WeightsOf(centre)), centre};
    for (const size_t side : {kSource, kTarget}) {
      const auto& [face, weights] = points[side];
      const Vec3 mean = Blend<Vec3>(broad[side], link_.Corners(side, face), weights).normalized();
      const Vec3 own =
          (side == kSource ? source_ : target_).NormalAt(face, WeightsOf(points[side]));
      sums[side] += area * mean.cross(own).norm();
    }
  });
  return sums;
}

Vec3 Relief::At(size_t triangle, const Vec3& weights, const FacePoint& point) const {
  constexpr double kLeastRise = 0.05;
  const Eigen::Matrix3d from = source_.At(point.face, WeightsOf(point));
  const Eigen::Matrix3d to = target_.At(triangle, weights);
  Vec3 shown = from * look_.MappedNormalAt(point);
  if (turn_.has_value()) {
    // Either may be wound inside out.
    shown = *turn_ * (to.col(2).dot(*turn_ * from.col(2)) < 0 ? -shown : shown);
  } else {
    const Face corners = link_.Corners(kSource, point.face);
    const Vec3 base = has_geometry()
                          ? Facing(from.col(2), Blend<Vec3>(broad_, corners, point.weights))
                          : Vec3(from.col(2));
    Eigen::Matrix3d near = link_.motion().similarities[corners[point.HeaviestCorner()]];
    if (to.col(2).dot(near * base) < 0) near = -near;
    shown = ShortestTurn(near * base, to.col(2)) * near * shown;
  }
  Vec3 normal = (to.inverse() * shown).normalized();
  if (!normal.allFinite()) return Vec3::UnitZ();
  normal.z() = std::max(normal.z(), kLeastRise);
  return normal.normalized();
}

}  // namespace smoothmap
