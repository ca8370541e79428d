#include "core/surface/hull/survey.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "core/numeric/search/point_index.h"
#include "core/numeric/search/triangle_index.h"

namespace smoothmap {
namespace {

using Plane = Eigen::Hyperplane<double, 3>;
using Samples = std::vector<Parts::Sample>;

constexpr double kLeastGroundShare = 0.15;

// The plane that the most samples lie in, if they are enough for a ground.
std::optional<Plane> CommonestPlane(const Parts& parts, const Samples& samples) {
  constexpr size_t kCandidates = 100;
  const double tolerance = 0.005 * std::sqrt(parts.Area());
  std::vector<Vec3> normals;
  for (const Parts::Sample& sample : samples)
    normals.push_back(AreaNormal(parts.positions, parts.faces[sample.face]).normalized());
  std::optional<Plane> best;
  auto most = static_cast<size_t>(kLeastGroundShare * static_cast<double>(samples.size()));
  for (size_t i = 0; i < samples.size(); i += samples.size() / kCandidates) {
    const Plane plane(normals[i], samples[i].position);
    size_t count = 0;
    for (size_t j = 0; j < samples.size(); ++j) {
      if (plane.absDistance(samples[j].position) < tolerance &&
          std::abs(normals[j].dot(normals[i])) > 0.9)
        ++count;
    }
    if (count > most) best = plane;
    most = std::max(most, count);
  }
  return best;
}

// The area and the spread of some triangles.
struct Footprint {
  double area = 0;
  Vec3 moment = Vec3::Zero();
  double square = 0;

  void Add(const Parts& parts, size_t face) {
    area += parts.areas[face];
    for (const uint32_t vertex : parts.faces[face]) {
      moment += parts.areas[face] / 3 * parts.positions[vertex];
      square += parts.areas[face] / 3 * parts.positions[vertex].squaredNorm();
    }
  }
  double Variance() const { return area > 0 ? square / area - (moment / area).squaredNorm() : 0; }
};

// A ground is wider than what stands on it, unlike a bust's base; and that stands tall, unlike a
// body in front of its cape; and no other parts lie beneath it, as they do beside a wing. Heights
// are shares of the top's.
void RemoveGround(Parts& parts, Doubts& doubts) {
  constexpr double kRoughness = 0.015;
  constexpr double kThickness = 0.1;
  constexpr double kKnees = 0.25;
  constexpr double kMostBeneath = 0.03;
  std::optional<Plane> plane = CommonestPlane(parts, parts.Samples());
  if (!plane.has_value()) return;
  double top = 0;
  for (const Face& face : parts.faces) {
    for (const uint32_t vertex : face) {
      const double height = plane->signedDistance(parts.positions[vertex]);
      if (std::abs(height) > std::abs(top)) top = height;
    }
  }
  Footprint ground;
  Footprint legs;
  double standing = 0;
  uint32_t on_ground = 0;
  std::vector<double> heights(parts.positions.size(), 0);  // by part
  std::vector<bool> in_plane(parts.positions.size(), false);
  for (size_t f = 0; top != 0 && f < parts.faces.size(); ++f) {
    double height = 0;
    for (const uint32_t vertex : parts.faces[f])
      height = std::max(height, plane->signedDistance(parts.positions[vertex]) / top);
    if (height < kRoughness) {
      ground.Add(parts, f);
      on_ground = parts.faces[f][0];
      const Vec3 normal = AreaNormal(parts.positions, parts.faces[f]).normalized();
      if (plane->absDistance(parts.positions[on_ground]) < kRoughness * std::abs(top) &&
          std::abs(normal.dot(plane->normal())) > 0.9)
        in_plane[parts.PartOf(f)] = true;
    }
    if (height > kThickness && height < kKnees) legs.Add(parts, f);
    if (height > kThickness) standing += parts.areas[f];
    heights[parts.PartOf(f)] = std::max(heights[parts.PartOf(f)], height);
  }
  const double area = parts.Area();
  if (ground.area < kLeastGroundShare * area || std::abs(top) < 0.3 * std::sqrt(standing) ||
      ground.Variance() < 2 * legs.Variance()) {
    return;
  }
  const std::vector<double> part_areas = parts.PartAreas();
  double beneath = 0;
  for (size_t f = 0; f < parts.faces.size(); ++f) {
    if (!in_plane[parts.PartOf(f)] &&
        plane->signedDistance(parts.positions[parts.faces[f][0]]) / top < -kThickness)
      beneath += parts.areas[f];
  }
  if (beneath > kMostBeneath * standing) return;
  const double removed = parts.Remove([&](uint32_t part) {
    return heights[part] < (part_areas[part] > kLeastGroundShare * area ? kThickness : kRoughness);
  });
  doubts.ground = removed > ground.area / 2 ? Doubts::Ground::kLeftOut : Doubts::Ground::kAttached;
  doubts.ground_vertices = {on_ground};
}

// The samples of the largest group that hangs together by parts, and by gaps of at most `reach`.
std::vector<Vec3> LargestGroup(const Parts& parts, double reach) {
  const Samples samples = parts.Samples();
  std::vector<uint32_t> names;
  for (const Parts::Sample& sample : samples) names.push_back(parts.PartOf(sample.face));
  DisjointSets groups(samples.size());
  std::map<uint32_t, uint32_t> first_of_part;
  for (uint32_t i = 0; i < samples.size(); ++i) {
    groups.Join(i, first_of_part.try_emplace(names[i], i).first->second);
    uint32_t joined = names[i];  // a part's samples mostly come in a row
    for (uint32_t j = 0; j < i; ++j) {
      if (names[j] == joined ||
          (samples[i].position - samples[j].position).squaredNorm() >= reach * reach)
        continue;
      groups.Join(i, j);
      joined = names[j];
    }
  }
  std::vector<size_t> sizes(samples.size(), 0);
  for (uint32_t i = 0; i < samples.size(); ++i) ++sizes[groups.Find(i)];
  const uint32_t largest = std::ranges::max_element(sizes) - sizes.begin();
  std::vector<Vec3> points;
  for (uint32_t i = 0; i < samples.size(); ++i) {
    if (groups.Find(i) == largest) points.push_back(samples[i].position);
  }
  return points;
}

void RemoveFarParts(Parts& parts, Doubts& doubts) {
  const double area = parts.Area();
  const double reach = 0.12 * std::sqrt(area);
  const std::vector<Vec3> body = LargestGroup(parts, reach);
  const PointIndex index(body);
  std::vector<bool> near(parts.positions.size(), false);
  for (size_t f = 0; f < parts.faces.size(); ++f) {
    if (near[parts.PartOf(f)]) continue;
    // From a face's own point, since a large face may have no corner near any sample.
    const Vec3& sample = body[index.Nearest(parts.positions[parts.faces[f][0]], 1)[0]];
    near[parts.PartOf(f)] =
        ProjectOntoTriangle(sample, parts.positions, parts.faces[f]).squared_distance <
        reach * reach;
  }
  constexpr size_t kMostNamed = 6;
  const std::vector<double> areas = parts.PartAreas();
  std::vector<uint32_t> far = Iota(areas.size());
  std::erase_if(far, [&](uint32_t part) { return near[part] || areas[part] == 0; });
  std::ranges::stable_sort(far, std::greater(), [&](uint32_t part) { return areas[part]; });
  doubts.far_vertices.assign(far.begin(), far.begin() + std::min(far.size(), kMostNamed));
  doubts.far_share = parts.Remove([&](uint32_t part) { return !near[part]; }) / area;
}

}  // namespace

Doubts KeepTheBody(Parts& parts) {
  Doubts doubts;
  RemoveGround(parts, doubts);
  RemoveFarParts(parts, doubts);
  return doubts;
}

uint32_t FindCarrier(const Parts& parts) {
  const double area = parts.Area();
  const double reach = 0.05 * std::sqrt(area);
  const Samples samples = parts.Samples();
  std::vector<double> part_areas = parts.PartAreas();
  for (int rank = 0; rank < 3; ++rank) {
    const uint32_t part = std::ranges::max_element(part_areas) - part_areas.begin();
    const double share = std::exchange(part_areas[part], 0) / area;
    if (share == 0) break;
    if (share >= 1 - kMostUncarriedShare) return part;
    std::vector<Face> faces;
    Eigen::AlignedBox3d box;
    for (const Face& face : parts.faces) {
      if (parts.part[face[0]] != part) continue;
      for (const uint32_t vertex : faces.emplace_back(face)) box.extend(parts.positions[vertex]);
    }
    const auto few_beyond = [&](const auto& distance) {
      const auto count = std::ranges::count_if(samples, [&](const Parts::Sample& sample) {
        return parts.PartOf(sample.face) != part && distance(sample.position) > reach;
      });
      return static_cast<double>(count) <=
             kMostUncarriedShare * static_cast<double>(samples.size());
    };
    if (!few_beyond([&](const Vec3& p) { return box.exteriorDistance(p); })) continue;
    const TriangleIndex index(parts.positions, std::move(faces));
    if (few_beyond([&](const Vec3& p) { return (index.PositionOf(index.Closest(p)) - p).norm(); }))
      return part;
  }
  return kNone;
}

}  // namespace smoothmap
