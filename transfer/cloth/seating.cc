#include "transfer/cloth/seating.h"

#include <algorithm>
#include <numbers>

#include "transfer/cloth/fabric.h"

namespace smoothmap {
namespace {

Vec3 PlaceIn(const Mesh& mesh, size_t vertex) { return Vec3(&mesh.positions[3 * vertex]); }

// Without the triangles that are ignored. A point of a cloud is a face with three like corners.
std::vector<Face> ShownFaces(const Mesh& mesh) {
  std::vector<Face> faces;
  const bool is_cloud = mesh.triangles.empty();
  for (size_t f = 0; f < (is_cloud ? mesh.vertex_count() : mesh.triangle_count()); ++f) {
    const Face face = CornersOf(mesh.triangles, f);
    if (is_cloud || face[0] != face[1] || face[0] != face[2] || f == 0) faces.push_back(face);
  }
  return faces;
}

Eigen::AlignedBox3d ShownBox(const Mesh& mesh) {
  Eigen::AlignedBox3d box;
  for (const Face& face : ShownFaces(mesh)) {
    for (const uint32_t vertex : face) box.extend(PlaceIn(mesh, vertex));
  }
  return box;
}

// A mesh as its file has it: neither welded nor wound anew, which would take longer than the rest.
class Sitter {
 public:
  explicit Sitter(const Mesh& mesh)
      : index_(PlacesIn(mesh), ShownFaces(mesh)), size_(ShownBox(mesh).sizes().maxCoeff()) {
    constexpr size_t kSamples = 1500;
    const std::vector<Face>& faces = index_.faces();
    std::vector<double> running;
    running.reserve(faces.size());
    for (const Face& face : faces) {
      running.push_back((running.empty() ? 0 : running.back()) +
                        (mesh.triangles.empty() ? 1 : FaceArea(index_.positions(), face)));
    }
    area_ = mesh.triangles.empty() ? 0 : running.back();
    for (size_t s = 0; s < kSamples; ++s) {
      const auto step = static_cast<double>(s) + 0.5;
      const size_t face =
          std::ranges::lower_bound(running, running.back() * step / kSamples) - running.begin();
      const auto along = static_cast<float>(std::sqrt(std::fmod(step * std::numbers::phi, 1)));
      const auto across = static_cast<float>(std::fmod(step * std::numbers::sqrt2, 1));
      samples_.push_back({static_cast<uint32_t>(std::min(face, faces.size() - 1)),
                          {1 - along, along * across, along * (1 - across)}});
    }
  }

  double size() const { return size_; }
  double area() const { return area_; }  // 0 for a cloud

  // Shares of a mesh's area.
  struct Shares {
    double near = 0;
    double following = 0;  // near, and parallel to the other
    double sunk = 0;       // near, and well behind the other
    double backed = 0;     // straight above the other, however far, and not beyond a rim of it
    double least_gap = INFINITY;
    double mean_gap = 0;
  };
  // If it is first moved by `change`.
  Shares On(const Sitter& body, double reach,
            const Eigen::Matrix3d& change = Eigen::Matrix3d::Identity()) const {
    constexpr double kParallel = 0.9;
    constexpr double kUpright = 0.8;
    constexpr double kDeep = 0.01;
    const double share = 1 / static_cast<double>(samples_.size());
    Shares shares;
    for (const FacePoint& sample : samples_) {
      const Vec3 place = change * index_.PositionOf(sample);
      const FacePoint foot = body.index_.Closest(place);
      const Vec3 offset = place - body.index_.PositionOf(foot);
      shares.least_gap = std::min(shares.least_gap, offset.norm());
      shares.mean_gap += share * offset.norm();
      const Vec3 other = body.NormalAt(foot);
      if (std::abs(offset.dot(other)) >= kUpright * offset.norm()) shares.backed += share;
      if (!(offset.norm() < reach)) continue;
      const Vec3 own = (change * NormalAt(sample)).normalized();
      shares.near += share;
      if (own.isZero() || other.isZero() || std::abs(own.dot(other)) > kParallel)
        shares.following += share;
      if (-offset.dot(other) > std::max(kDeep * body.size_, kParallel * offset.norm()))
        shares.sunk += share;
    }
    return shares;
  }

 private:
  static std::vector<Vec3> PlacesIn(const Mesh& mesh) {
    std::vector<Vec3> places(mesh.vertex_count());
    std::ranges::copy(mesh.positions, Flat(places).begin());
    return places;
  }
  // Zero in a cloud.
  Vec3 NormalAt(const FacePoint& point) const {
    return AreaNormal(index_.positions(), index_.faces()[point.face]).normalized();
  }

  TriangleIndex index_;
  double size_;
  double area_;
  std::vector<FacePoint> samples_;  // evenly by area
};

// The usual slips of an export: metric units, inches and feet, and z for y as up.
std::optional<std::string> FindSlip(const Sitter& source, const Sitter& target) {
  constexpr double kLeastFollowing = 0.3;
  constexpr double kMostSunk = 0.05;
  constexpr std::array kFactors = {1.0, 100.0, 10.0, 1000.0, 1 / 0.0254, 2.54, 25.4, 1 / 0.3048};
  // To a tiny thing, anything is near by the source's measure.
  const auto reach_for = [&](double size) {
    return std::min(kClothReach * source.size(), size / 4);
  };
  const Sitter::Shares as_given = target.On(source, reach_for(target.size()));
  std::optional<std::string> slip;
  if (as_given.near > 0.5 && as_given.sunk < kMostSunk) return slip;
  double best = std::max(kLeastFollowing, 2 * as_given.following);
  for (size_t k = 1; k < 2 * kFactors.size() && best < 1; ++k) {
    const double factor = k % 2 == 1 ? kFactors[k / 2] : 1 / kFactors[k / 2];
    const double size = target.size() / factor;
    if (size > 2 * source.size() || size < 0.03 * source.size()) continue;
    for (const int quarters : {0, 1, -1}) {
      const Eigen::AngleAxisd turn(quarters * std::numbers::pi / 2, Vec3::UnitX());
      const Sitter::Shares shares = target.On(source, reach_for(size), turn.matrix() / factor);
      if (shares.following <= best || shares.sunk > kMostSunk) continue;
      best = shares.following;
      const std::string units = fmt::format("its numbers are {:.3g} times the source's", factor);
      const std::string axis = "it has another axis up, a quarter turn about x from the source's";
      slip = quarters == 0 ? units : factor == 1 ? axis : fmt::format("{}, and {}", units, axis);
    }
  }
  return slip;
}

}  // namespace

StatusOr<std::optional<std::string>> CheckSeating(const Both<Mesh>& meshes) {
  constexpr double kLeastNear = 0.15;
  constexpr double kMostSunk = 0.03;
  const Sitter source(meshes[kSource]);
  const Sitter target(meshes[kTarget]);
  const double reach = kClothReach * source.size();
  const Sitter::Shares shares = target.On(source, reach);
  if (const std::optional<std::string> slip = FindSlip(source, target); slip.has_value()) {
    return InvalidArgument("target: it does not lie on the source, since {}; export both alike",
                           *slip);
  }
  if (shares.near == 0 || target.size() > 5 * source.size()) {
    return InvalidArgument(
        "target: it does not lie on the source: the gap is {:.3g}, and it is {:.3g} across where "
        "the source is {:.3g}; export both in the same coordinates",
        shares.least_gap, target.size(), source.size());
  }
  if (shares.near < kLeastNear) {
    return fmt::format("only {:.0f}% of the target is near the source; it may be shifted",
                       std::ceil(100 * shares.near));
  }
  if (shares.sunk <= kMostSunk) return std::nullopt;
  return fmt::format(
      "{:.0f}% of the target lies deep inside the source; it may be shifted, or made for another "
      "body or pose",
      100 * shares.sunk);
}

Likelihood LiesOnAPart(const Both<Mesh>& meshes) {
  constexpr double kMostSunk = 0.01;
  if (meshes[kSource].triangles.empty() || meshes[kTarget].triangles.empty())
    return Likelihood::kNo;
  // The boxes rule out most pairs, at no cost.
  const Both<Eigen::AlignedBox3d> boxes = {ShownBox(meshes[kSource]), ShownBox(meshes[kTarget])};
  const double reach = kClothReach * boxes[kSource].sizes().maxCoeff();
  const auto overhang = [&](size_t side) {
    return (boxes[side].max() - boxes[1 - side].max())
        .cwiseMax(boxes[1 - side].min() - boxes[side].min())
        .maxCoeff();
  };
  if (overhang(kSource) < reach || overhang(kTarget) > 4 * reach) return Likelihood::kNo;
  const Sitter source(meshes[kSource]);
  const Sitter target(meshes[kTarget]);
  const Sitter::Shares shares = target.On(source, reach);
  if (shares.sunk > kMostSunk) return Likelihood::kNo;
  // A stout body around a slim one follows it for half of its area, but also covers nearly all.
  const double covered = source.On(target, reach).near;
  // So does a body with its arms held otherwise, which unlike clothes goes from sole to crown.
  const int up = boxes[kSource].sizes().y() > boxes[kSource].sizes().z() ? 1 : 2;
  const double shortfall = std::max(boxes[kSource].max()[up] - boxes[kTarget].max()[up],
                                    boxes[kTarget].min()[up] - boxes[kSource].min()[up]);
  if (shortfall < reach / 2 && covered > 0.6) return Likelihood::kNo;
  if (shares.following > 0.55 && covered < 0.97) return Likelihood::kClearly;
  return shares.following > 0.2 && covered < 0.7 ? Likelihood::kPerhaps : Likelihood::kNo;
}

bool Coincide(const Both<Mesh>& meshes) {
  constexpr double kMostGap = 0.03;  // these two of √area
  constexpr double kMostMeanGap = 0.008;
  constexpr double kLeastNear = 0.99;
  const Both<Sitter> sitters = {Sitter(meshes[kSource]), Sitter(meshes[kTarget])};
  const double scale = std::sqrt(sitters[kTarget].area());
  return std::ranges::all_of(std::array{kSource, kTarget}, [&](size_t side) {
    const Sitter::Shares shares = sitters[side].On(sitters[1 - side], kMostGap * scale);
    return shares.near > kLeastNear && shares.mean_gap < kMostMeanGap * scale;
  });
}

bool HasABodyBeneath(const Both<Mesh>& meshes) {
  constexpr double kLeastBacked = 0.75;
  return Sitter(meshes[kTarget]).On(Sitter(meshes[kSource]), 0).backed > kLeastBacked;
}

}  // namespace smoothmap
