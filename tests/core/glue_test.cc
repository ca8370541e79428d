#include <numbers>
#include <random>

#include "core/match/glue_spots.h"
#include "core/surface/glue/loops.h"
#include "core/surface/hull/prepare.h"
#include "core/surface/mesh/geodesics.h"
#include "tests/support/fused.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

using ::testing::IsEmpty;

Manifold ManifoldOf(const Surface& surface) {
  return Manifold::Of(surface.positions, surface.faces, Iota(surface.faces.size()));
}

// Around the z axis, of radius 1, and as thick as `radius_at` each angle says.
Mesh Ring(const std::function<double(double)>& radius_at) {
  constexpr uint32_t kAlong = 300;
  constexpr uint32_t kAround = 16;
  Mesh mesh;
  for (uint32_t k = 0; k < kAlong * kAround; ++k) {
    const uint32_t station = k / kAround;
    const double along = std::numbers::pi * (2.0 * station / kAlong - 1);
    const double around = 2 * std::numbers::pi * (k % kAround) / kAround;
    const double out = 1 + radius_at(along) * std::cos(around);
    AddVertex(mesh,
              {out * std::cos(along), out * std::sin(along), radius_at(along) * std::sin(around)});
    const auto at = [&](uint32_t i, uint32_t j) {
      return (station + i) % kAlong * kAround + (k + j) % kAround;
    };
    AddFace(mesh, {at(0, 0), at(1, 0), at(1, 1)});
    AddFace(mesh, {at(0, 0), at(1, 1), at(0, 1)});
  }
  return mesh;
}

// The angle around the z axis of each edge that is cut.
std::vector<double> AnglesOfCuts(const Mesh& ring, const std::function<double(double)>& crease_at) {
  const LocalMesh mesh(ring);
  const Manifold manifold = ManifoldOf(mesh.surface());
  const auto angle_of = [&](const Vec3& position) {
    const Vec3 given = mesh.surface().ToGiven(position);
    return std::atan2(given.y(), given.x());
  };
  std::vector<double> creases;
  creases.reserve(manifold.positions.size());
  for (const Vec3& position : manifold.positions) creases.push_back(crease_at(angle_of(position)));
  const std::vector<Link> links = manifold.Links(manifold.Edges());
  const std::vector<bool> is_cut = CheapLoops(manifold, manifold.Edges(), creases);
  std::vector<double> angles;
  for (size_t l = 0; l < links.size(); ++l) {
    if (is_cut[l]) angles.push_back(angle_of(manifold.positions[links[l].from]));
  }
  return angles;
}

MatchRequest WithNoHelp() {
  MatchRequest request;
  request.options.start = Start::kAuto;
  return request;
}

MatchResult Matched(const Mesh& source, const Mesh& target, const MatchRequest& request) {
  const RepairedMesh first = Must(Prepare(source, HullUse::kNever));
  const RepairedMesh second = Must(Prepare(target, HullUse::kNever));
  Both<LocalCache> caches;
  return Must(
      Match(Must(PlanMatch({&first, &second}, request)), {&caches[kSource], &caches[kTarget]}, {}));
}

// The share of the vertices by the hip for which `map` mistakes hand for body, or body for hand.
double ShareAstray(const Mesh& fused, const Mesh& spread, const VertexMap& map) {
  const Manikin pose = Manikin::WithAHandOnItsHip();
  double near = 0;
  double astray = 0;
  for (size_t i = 0; i < fused.vertex_count(); ++i) {
    const Vec3 place = PositionIn(fused, i);
    if ((place - pose.hand).norm() > 0.12) continue;
    const double x = PositionIn(spread, map[i]).x();
    near += 1;
    astray += (pose.IsOnForearm(place) ? x < 0.55 : std::abs(x) > 0.2) ? 1 : 0;
  }
  return astray / near;
}

TEST(Ways, CostWhatRelaxingEveryLinkGives) {
  constexpr uint32_t kNodes = 60;
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<Link> links(120);
    for (Link& link : links) {
      link = {static_cast<uint32_t>(random() % kNodes), static_cast<uint32_t>(random() % kNodes),
              random() % 9 == 0 ? INFINITY : std::pow(2.0, random() % 12) / 64};
    }
    std::vector<double> wanted(kNodes, INFINITY);
    wanted[0] = 0;
    for (uint32_t round = 0; round < kNodes; ++round) {
      for (const auto& [a, b, cost] : links) {
        wanted[a] = std::min(wanted[a], wanted[b] + cost);
        wanted[b] = std::min(wanted[b], wanted[a] + cost);
      }
    }
    Ways ways(kNodes, links);
    EXPECT_THAT(ways.CostsFrom(0), ::testing::ElementsAreArray(wanted));
    ways.Search(std::array{5U});
    ways.Search(std::array{0U}, 1);
    for (double& cost : wanted) cost = cost > 1 ? INFINITY : cost;
    EXPECT_EQ(ways.costs(), wanted);
  }
}

TEST(Manifold, IsTheLargestPieceWithAVertexForEachFan) {
  const LocalMesh ball(Sphere(2));
  const Surface& surface = ball.surface();
  EXPECT_THAT(ManifoldOf(surface).Rims(), IsEmpty());
  // Two faces that share only a vertex leave one hole, which passes it twice.
  const std::span<const uint32_t> around = surface.faces_around[0];
  const uint32_t opposite = *std::ranges::find_if(around, [&](uint32_t f) {
    return std::ranges::count_if(surface.faces[f], [&](uint32_t vertex) {
             return std::ranges::count(surface.faces[around[0]], vertex) > 0;
           }) == 1;
  });
  std::vector<uint32_t> kept = Iota(surface.faces.size());
  std::erase_if(kept, [&](uint32_t f) { return f == around[0] || f == opposite; });
  const auto manifold = Manifold::Of(surface.positions, surface.faces, kept);
  EXPECT_EQ(std::ranges::count(manifold.given_vertex, 0), 2);
  EXPECT_THAT(manifold.Rims(), ::testing::ElementsAre(::testing::SizeIs(6)));
  std::erase_if(kept, [&](uint32_t f) {
    return std::abs(surface.positions[surface.faces[f][0]].y() - 0.1) < 0.08;
  });
  for (const Vec3& position : Manifold::Of(surface.positions, surface.faces, kept).positions)
    EXPECT_LT(position.y(), 0.15);
}

TEST(CheapLoops, FollowACreaseOrElsePassBetweenTwoWaists) {
  const auto dip = [](double angle) { return std::exp(-angle * angle / 0.002); };
  const Mesh ring =
      Ring([&](double angle) { return 0.05 - 0.015 * (dip(angle - 0.9) + dip(angle - 1.1)); });
  for (const auto& [depth, wanted] : {std::pair(1.0, -2.0), {0.0, 1.0}}) {
    const std::vector<double> angles = AnglesOfCuts(
        ring, [&, d = depth](double angle) { return std::abs(angle + 2) < 0.03 ? d : 0; });
    EXPECT_EQ(angles.size(), 2 * 16) << "once around";
    EXPECT_THAT(angles, ::testing::Each(::testing::DoubleNear(wanted, 0.04)));
  }
}

TEST(Opening, MakesTheWayFromAHandToItsHipLong) {
  const Manikin pose = Manikin::WithAHandOnItsHip();
  const Mesh scan = pose.Scanned();
  LocalMesh mesh(scan);
  const Level level = Must(Level::Of(mesh.shape, 0));
  const Opening* opening = Must(Opening::Of(level, 0));
  ASSERT_NE(opening, nullptr);
  const auto way_on = [&](const Level& own) {
    const auto at = [&](const Vec3& place) {
      return own.VertexOf(mesh.repaired.surface_vertex[std::ranges::min(
          Iota(scan.vertex_count()), {},
          [&](uint32_t i) { return (PositionIn(scan, i) - place).norm(); })]);
    };
    return PathFinder(own.shape().surface()).Distance(at({0.22, 0.04, 0.02}), at({0.14, -0.1, 0}));
  };
  EXPECT_GT(way_on(opening->LevelFrom(level)), 4 * way_on(level));
  for (const uint32_t spot : Must(FindGlueSpots(mesh.repaired, mesh.cache, {})))
    EXPECT_LT((PositionIn(scan, spot) - pose.hand).norm(), 0.1);
}

TEST(FusedLimbs, EachSideOfTheGlueGoesWithItsOwnLimb) {
  const Mesh spread = Manikin::Spread().Scanned(0.024);
  const Mesh fused = Manikin::WithAHandOnItsHip().Scanned();
  MatchRequest request = WithNoHelp();
  const MatchResult opened = Matched(fused, spread, request);
  EXPECT_LT(ShareAstray(fused, spread, opened.maps[kSource].vertices), 0.05);
  EXPECT_THAT(opened.glue, ::testing::ElementsAre(::testing::Not(IsEmpty()), IsEmpty()));
  EXPECT_EQ(opened.proxy_vertices, (Both<size_t>{0, 0}));
  EXPECT_THAT(opened.warnings, IsEmpty());

  request.keep_fused = true;
  const MatchResult kept = Matched(fused, spread, request);
  EXPECT_GT(ShareAstray(fused, spread, kept.maps[kSource].vertices), 0.15);
  EXPECT_THAT(kept.glue, ::testing::Each(IsEmpty()));
}

TEST(FusedLimbs, ArePartedOnAProxyAndOnTheHullOfACloudToo) {
  const Mesh spread = Manikin::Spread().Scanned(0.024);
  const Mesh fused = Manikin::WithAHandOnItsHip().Scanned();
  MatchRequest request = WithNoHelp();
  request.options.proxy_vertices = 5000;
  request.outputs.precise = true;
  for (const Mesh& target : {Subdivided(fused), CloudOn(fused, 15'000, 1)}) {
    const MatchResult result = Matched(spread, target, request);
    EXPECT_LT(ShareAstray(target, spread, result.maps[kTarget].vertices), 0.08)
        << target.triangle_count();
    const PointMap& forward = result.maps[kSource];
    for (size_t i = 0; i < forward.points.size(); ++i) {
      const FacePoint& point = forward.points[i];
      ASSERT_EQ(FaceIn(target, point.face)[point.HeaviestCorner()], forward.vertices[i]);
    }
  }
}

TEST(FusedLimbs, ChangeNothingWhereThereAreNone) {
  const Mesh source = Manikin::Spread().Scanned(0.03);
  const Mesh target = Manikin{{0.4, 0.5, 0}, {0.6, 0.7, 0.1}}.Scanned(0.028);
  MatchRequest request = WithNoHelp();
  const MatchResult result = Matched(source, target, request);
  request.keep_fused = true;
  EXPECT_EQ(result.maps[kSource].vertices, Matched(source, target, request).maps[kSource].vertices);
}

TEST(FusedLimbs, AMugKeepsItsHandleWhole) {
  const Mesh source = Mug(0.9, 0.1);
  for (const Mesh& target : {Mug(1.0, 0.12), Mug(0.85, 0.08)}) {
    LocalMesh seen(target);
    ASSERT_THAT(Must(FindGlueSpots(seen.repaired, seen.cache, {})), ::testing::Not(IsEmpty()));
    const MatchResult result = Matched(source, target, WithNoHelp());
    EXPECT_THAT(result.glue, ::testing::Each(IsEmpty()));
    const auto image = [&](uint32_t vertex) {
      return PositionIn(target, result.maps[kSource].vertices[vertex]);
    };
    for (size_t f = 0; f < source.triangle_count(); ++f) {
      const auto [a, b, c] = FaceIn(source, f);
      if (PositionIn(source, a).x() < 0.45) continue;
      ASSERT_GT(image(a).x(), 0.39);
      ASSERT_LT((image(a) - image(b)).norm(), 0.12);
    }
  }
}

TEST(FusedLimbs, ALatticeKeepsItsThousandHandles) {
  const Mesh lattice = Lattice(8);
  MatchRequest request;
  request.initial_maps[kSource] = PointMap{Iota(lattice.vertex_count()), {}};
  const MatchResult result = Matched(lattice, lattice, request);
  EXPECT_THAT(result.glue, ::testing::Each(IsEmpty()));
  double miss = 0;
  for (size_t i = 0; i < lattice.vertex_count(); ++i)
    miss += (PositionIn(lattice, result.maps[kSource].vertices[i]) - PositionIn(lattice, i)).norm();
  EXPECT_LT(miss / static_cast<double>(lattice.vertex_count()), 0.02);
}

}  // namespace
}  // namespace smoothmap::test
