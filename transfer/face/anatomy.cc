#include "transfer/face/anatomy.h"

#include <algorithm>
#include <bit>
#include <numbers>
#include <unordered_set>

#include "core/base/disjoint_sets.h"
#include "core/base/parallel.h"
#include "core/numeric/dense/small_dense.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

// By part: where the head would be of one that is a mask, and else zero.
std::vector<Vec3> OpenBacks(const Sheet& sheet) {
  constexpr double kLeastOpening = 0.2;  // of its size squared
  std::vector<Vec3> backs(sheet.part_areas.size(), Vec3::Zero());
  for (const Face& face : sheet.faces)
    backs[sheet.part[face[0]]] -= AreaNormal(sheet.positions, face) / 2;
  for (size_t part = 0; part < backs.size(); ++part) {
    const double size = sheet.BoxOf(sheet.part_vertices[part]).diagonal().norm();
    backs[part] =
        backs[part].norm() > kLeastOpening * size * size ? backs[part].normalized() : Vec3::Zero();
  }
  return backs;
}

// Whether an eighth of the light from all around reaches the face, other than from the `back`.
bool IsInSight(const Sheet& sheet, const TriangleIndex& index, const std::vector<bool>& is_ball,
               const Vec3& back, uint32_t face) {
  constexpr int kRays = 32;
  constexpr int kEnough = kRays / 8;
  // Spread by the cosine, in an order of which any beginning is spread too.
  static const std::array<Vec3, kRays> kDirections = [] {
    std::array<Vec3, kRays> directions;
    for (int k = 0; k < kRays; ++k) {
      const int place = 13 * k % kRays;
      const double sine = std::sqrt((place + 0.5) / kRays);
      directions[k] = {sine * std::cos(2.39996 * place), sine * std::sin(2.39996 * place),
                       std::sqrt(1 - sine * sine)};
    }
    return directions;
  }();
  const Vec3 normal = sheet.Normal(face);
  const Vec3 tangent =
      (sheet.positions[sheet.faces[face][1]] - sheet.positions[sheet.faces[face][0]]).normalized();
  Eigen::Matrix3d axes;
  axes << tangent, normal.cross(tangent), normal;
  const uint32_t own = sheet.PartOf(face);
  const auto hides = [&](uint32_t other) {
    const uint32_t part = sheet.PartOf(other);
    return other != face &&
           (part == own || (is_ball[part] && 4 * sheet.part_areas[part] < sheet.part_areas[own]));
  };
  const Vec3 centre = sheet.Centre(face);
  int free = 0;
  for (int k = 0; k < kRays && kRays - k >= kEnough - free; ++k) {
    const Vec3 direction = axes * kDirections[k];
    free += direction.dot(back) > 0.3 || index.Cast(centre, direction, hides).has_value() ? 0 : 1;
    if (free == kEnough || (free == 2 && k == 1)) return true;
    if (free == 0 && 2 * k == kRays) break;
  }
  return false;
}

Status FindPatches(const std::vector<Ball>& balls, const StopCheck& stop, Anatomy& anatomy) {
  constexpr double kLeastPart = 0.01;  // of the largest
  const Sheet& sheet = anatomy.sheet;
  std::vector<bool> is_ball(sheet.part_areas.size(), false);
  for (const Ball& ball : balls) is_ball[ball.part] = true;
  const double largest = std::ranges::max(sheet.part_areas);
  const std::vector<Vec3> backs = OpenBacks(sheet);
  std::vector<uint8_t> in_sight(sheet.faces.size());
  SM_RETURN_IF_ERROR(ForEachIndex(in_sight.size(), stop, [&](size_t f) {
    const uint32_t part = sheet.PartOf(f);
    const bool may_be_skin =
        sheet.part_areas[part] > (is_ball[part] ? 2.5 * kLeastPart : kLeastPart) * largest;
    in_sight[f] = static_cast<uint8_t>(may_be_skin &&
                                       IsInSight(sheet, anatomy.index, is_ball, backs[part], f));
  }));
  DisjointSets patches(in_sight.size());
  for (uint32_t h = 0; h < sheet.twins.size(); ++h) {
    if (sheet.twins[h] < h && in_sight[h / 3] != 0 && in_sight[sheet.twins[h] / 3] != 0)
      patches.Join(h / 3, sheet.twins[h] / 3);
  }
  anatomy.patch.assign(in_sight.size(), kNone);
  for (uint32_t f = 0; f < in_sight.size(); ++f) {
    if (in_sight[f] == 0) continue;
    const uint32_t first = patches.Find(f);
    if (first == f) anatomy.patch_areas.push_back(0);
    anatomy.patch[f] = first == f ? anatomy.patch_areas.size() - 1 : anatomy.patch[first];
    anatomy.patch_areas[anatomy.patch[f]] += sheet.Area(f);
  }
  return OkStatus();
}

bool IsOnARim(const Anatomy& anatomy, uint32_t h) {
  const uint32_t twin = anatomy.sheet.twins[h];
  return anatomy.patch[h / 3] != kNone && (twin == kNone || anatomy.patch[twin / 3] == kNone);
}

// Those that pass through the half-edges `starts`.
std::vector<Rim> LoopsThrough(const Anatomy& anatomy, std::span<const uint32_t> starts) {
  const Sheet& sheet = anatomy.sheet;
  std::vector<Rim> loops;
  std::vector<bool> done(sheet.twins.size(), false);
  for (const uint32_t first : starts) {
    if (done[first] || !IsOnARim(anatomy, first)) continue;
    Rim& rim = loops.emplace_back(Rim{{}, anatomy.patch[first / 3], {}, {}});
    for (uint32_t h = first; !done[h];) {
      done[h] = true;
      rim.half_edges.push_back(h);
      rim.box.extend(sheet.positions[Tail(sheet.faces, h)]);
      for (h = NextHalfEdge(h); !IsOnARim(anatomy, h);) h = NextHalfEdge(sheet.twins[h]);
    }
  }
  std::ranges::stable_sort(loops, std::greater(),
                           [](const Rim& rim) { return rim.box.diagonal().norm(); });
  return loops;
}

// In its patch, and not the border of that; and no smaller than an eye on a giant.
bool IsAHole(const Anatomy& anatomy, const Rim& rim) {
  const double share = rim.box.diagonal().squaredNorm() / anatomy.patch_areas[rim.patch];
  return share < 0.6 && share > 1e-4;
}

// A lid has a thickness, and it is the front edges of two lids that meet. So the wall of an open
// rim, which faces the opening, counts as hidden.
void MoveToTheFrontEdge(Rim& rim, Anatomy& anatomy) {
  constexpr double kThickest = 0.12;  // of its size
  constexpr double kSteepest = 0.4;   // a cosine
  const Sheet& sheet = anatomy.sheet;
  const Vec3 centre = rim.box.center();
  const double size = rim.box.diagonal().norm();
  std::vector<uint32_t> vertices;
  Vec3 axis = Vec3::Zero();
  for (const uint32_t h : rim.half_edges) {
    vertices.push_back(Tail(sheet.faces, h));
    axis += (sheet.positions[Head(sheet.faces, h)] - centre)
                .cross(sheet.positions[vertices.back()] - centre) /
            2;
  }
  if (axis.norm() < 0.05 * size * size) return;
  axis.normalize();
  const auto is_a_wall = [&](uint32_t face) {
    const Vec3 normal = sheet.Normal(face);
    return anatomy.patch[face] == rim.patch && normal.dot(axis) < kSteepest &&
           normal.cross(axis).dot((centre - sheet.Centre(face)).cross(axis)) > 0;
  };
  std::vector<bool> is_near(sheet.size(), false);
  for (const Sheet::Reached& near : sheet.Spread(vertices, kThickest * size, [&](uint32_t face) {
         return is_a_wall(face) ? 1 : INFINITY;
       }))
    is_near[near.vertex] = true;
  std::vector<uint32_t> starts = rim.half_edges;
  for (size_t next = 0; next < starts.size(); ++next) {
    const uint32_t face = starts[next] / 3;
    if (!is_a_wall(face) || !is_near[Tail(sheet.faces, starts[next])] ||
        !is_near[Head(sheet.faces, starts[next])])
      continue;
    anatomy.patch[face] = kNone;
    for (uint32_t h = 3 * face; h < 3 * face + 3; ++h) {
      if (sheet.twins[h] != kNone) starts.push_back(sheet.twins[h]);
    }
  }
  const std::vector<Rim> loops = LoopsThrough(anatomy, starts);
  if (!loops.empty()) rim = {loops[0].half_edges, rim.patch, loops[0].box, rim.ball};
}

// Of those that a quarter of the rim lies on, the nearest.
std::optional<Ball> BallIn(const Sheet& sheet, const Rim& rim, std::span<const Ball> balls) {
  const double size = rim.box.diagonal().norm();
  std::optional<Ball> best;
  for (const Ball& ball : balls) {
    if (ball.part == sheet.PartOf(rim.half_edges[0] / 3) || ball.radius < 0.2 * size ||
        ball.radius > 2 * size || (ball.centre - rim.box.center()).norm() > 1.3 * ball.radius)
      continue;
    const size_t touching = std::ranges::count_if(rim.half_edges, [&](uint32_t h) {
      const double distance = (sheet.positions[Tail(sheet.faces, h)] - ball.centre).norm();
      return std::abs(distance / ball.radius - 1) < 0.25;
    });
    if (4 * touching > rim.half_edges.size() &&
        (!best.has_value() || sheet.part_areas[ball.part] > sheet.part_areas[best->part]))
      best = ball;
  }
  return best;
}

// Unlike a crease, it leads to a pocket or through the skin.
bool IsDeep(const Anatomy& anatomy, const Rim& rim) {
  constexpr double kLeastPocket = 0.3;  // of its size squared
  const Sheet& sheet = anatomy.sheet;
  const double size = rim.box.diagonal().norm();
  double open_length = 0;
  const auto measure = [&](uint32_t h) {
    if (sheet.twins[h] != kNone) return;
    open_length +=
        (sheet.positions[Head(sheet.faces, h)] - sheet.positions[Tail(sheet.faces, h)]).norm();
  };
  std::ranges::for_each(rim.half_edges, measure);
  double area = 0;
  for (const uint32_t face : anatomy.Behind(rim, 2 * size, kLeastPocket * size * size)) {
    area += sheet.Area(face);
    for (uint32_t c = 0; c < 3; ++c) measure(3 * face + c);
  }
  return area >= kLeastPocket * size * size || open_length > size;
}

}  // namespace

// Fits |x|² = 2 c·x + k by reweighted least squares, since a half ball may have a flat back.
std::optional<Ball> BallOf(const Sheet& sheet, uint32_t part) {
  constexpr double kMostMiss = 0.17;    // of the radius
  constexpr double kLeastShare = 0.7;   // of the part, that must be so near
  constexpr double kLeastCover = 0.12;  // of the sphere's area
  const std::span<const uint32_t> vertices = sheet.part_vertices[part];
  if (vertices.size() < 12) return std::nullopt;
  const Vec3 middle = sheet.CentreOf(vertices);
  const double area = sheet.part_areas[part];
  const double size = std::sqrt(area);
  Ball ball{part, middle, 0};
  const auto miss_of = [&](uint32_t i) {
    return std::abs((sheet.positions[i] - ball.centre).norm() / ball.radius - 1);
  };
  for (int round = 0; round < 6; ++round) {
    Eigen::Matrix4d normal = 1e-12 * Eigen::Matrix4d::Identity();
    Eigen::Vector4d right = Eigen::Vector4d::Zero();
    for (const uint32_t i : vertices) {
      const Eigen::Vector4d row = ((sheet.positions[i] - middle) / size).homogeneous();
      const double doubt = round == 0 ? 0 : miss_of(i) / kMostMiss;
      const double weight = sheet.mass[i] / area / std::pow(1 + doubt * doubt, 2);
      normal += weight * row * row.transpose();
      right += weight * row.head<3>().squaredNorm() * row;
    }
    const Eigen::Vector4d fit = SolvePositive(normal, right);
    ball.centre = middle + size * fit.head<3>() / 2;
    ball.radius = size * std::sqrt(fit[3] + fit.head<3>().squaredNorm() / 4);
  }
  double near = 0;
  for (const uint32_t i : vertices) near += miss_of(i) < kMostMiss ? sheet.mass[i] : 0;
  const bool is_ball = near > kLeastShare * area &&
                       near > kLeastCover * 4 * std::numbers::pi * ball.radius * ball.radius;
  return is_ball ? std::optional(ball) : std::nullopt;
}

StatusOr<Anatomy> Anatomy::Of(Sheet sheet, const StopCheck& stop) {
  constexpr size_t kMostLoops = 256;
  TriangleIndex index(sheet.positions, sheet.faces);
  Anatomy anatomy{std::move(sheet), std::move(index), {}, {}, {}};
  std::vector<Ball> balls;
  for (uint32_t part = 0; part < anatomy.sheet.part_areas.size(); ++part) {
    if (const std::optional<Ball> ball = BallOf(anatomy.sheet, part)) balls.push_back(*ball);
  }
  SM_RETURN_IF_ERROR(FindPatches(balls, stop, anatomy));
  std::vector<Rim> loops = LoopsThrough(anatomy, Iota(anatomy.sheet.twins.size()));
  std::erase_if(loops, [&](const Rim& rim) { return !IsAHole(anatomy, rim); });
  loops.resize(std::min(loops.size(), kMostLoops));
  for (Rim& rim : loops) rim.ball = BallIn(anatomy.sheet, rim, balls);
  std::erase_if(loops, [&](const Rim& rim) { return !rim.ball && !IsDeep(anatomy, rim); });
  // Gums have rims of their own, and so do the films that lie on an eye.
  for (const Rim& rim : loops) {
    const auto holds_it = [&](const Rim& outer) {
      const double size = outer.box.diagonal().norm();
      return anatomy.patch_areas[outer.patch] > 2 * anatomy.patch_areas[rim.patch] &&
             (outer.box.center() - rim.box.center()).norm() < size &&
             size < 2.5 * rim.box.diagonal().norm();
    };
    if (std::ranges::none_of(loops, holds_it)) anatomy.rims.push_back(rim);
  }
  for (Rim& rim : anatomy.rims) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    MoveToTheFrontEdge(rim, anatomy);
  }
  return anatomy;
}

void Anatomy::Hide(std::span<const uint32_t> faces) {
  std::vector<uint32_t> starts;
  for (const uint32_t face : faces) {
    patch[face] = kNone;
    std::copy_if(&sheet.twins[3 * size_t{face}], &sheet.twins[3 * size_t{face}] + 3,
                 std::back_inserter(starts), [](uint32_t twin) { return twin != kNone; });
  }
  std::erase_if(rims, [&](const Rim& rim) {
    return std::ranges::any_of(rim.half_edges, [&](uint32_t h) { return patch[h / 3] == kNone; });
  });
  const std::vector<Rim> loops = LoopsThrough(*this, starts);
  if (!loops.empty() && IsAHole(*this, loops[0])) rims.push_back(loops[0]);
}

std::vector<uint32_t> Anatomy::Behind(const Rim& rim, double reach, double enough) const {
  std::vector<uint32_t> faces;
  std::unordered_set<uint32_t> seen;
  double area = 0;
  // By vertices, since a socket may be joined to its lids along an edge of three faces.
  const auto cross = [&](uint32_t vertex) {
    if (!seen.insert(vertex).second) return;
    for (const uint32_t face : sheet.faces_around[vertex]) {
      const auto is_earlier = [&](uint32_t i) { return i != vertex && seen.contains(i); };
      if (patch[face] == rim.patch || std::ranges::any_of(sheet.faces[face], is_earlier) ||
          (sheet.Centre(face) - rim.box.center()).norm() > reach)
        continue;
      faces.push_back(face);
      area += sheet.Area(face);
    }
  };
  for (const uint32_t h : rim.half_edges) cross(Tail(sheet.faces, h));
  for (size_t next = 0; next < faces.size() && area < enough; ++next)
    std::ranges::for_each(sheet.faces[faces[next]], cross);
  return faces;
}

}  // namespace smoothmap
