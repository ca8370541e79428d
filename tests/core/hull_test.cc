#include <numbers>
#include <random>

#include "core/judge/trust/part_check.h"
#include "core/numeric/search/point_index.h"
#include "core/surface/hull/daylight.h"
#include "core/surface/hull/prepare.h"
#include "core/surface/hull/voxel_surface.h"
#include "core/surface/mesh/geodesics.h"
#include "tests/support/fused.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

Mesh Globe(const Vec3& centre, double radius) { return Ellipsoid(centre, Vec3::Constant(radius)); }

Mesh TwoBalls() { return Joined(Globe({0, 0, 0}, 1), Globe({0, 1.2, 0}, 1)); }

double AreaOf(const RepairedMesh& mesh) { return std::pow(mesh.surface.scale, 2); }

// Over the hull, in the mesh's units, between the feet of the vertices nearest to two points.
double WayBetween(const Mesh& mesh, const RepairedMesh& hull, const Vec3& from, const Vec3& to) {
  const auto foot = [&](const Vec3& point) {
    return hull.surface_vertex[std::ranges::min(Iota(mesh.vertex_count()), {}, [&](uint32_t i) {
      return (PositionIn(mesh, i) - point).norm();
    })];
  };
  return hull.surface.scale * PathFinder(hull.surface).Distance(foot(from), foot(to));
}

std::vector<std::string> DoubtsOf(const Mesh& mesh) {
  const RepairedMesh prepared = Must(Prepare(mesh, HullUse::kAuto));
  std::vector<std::string> messages;
  for (const Warning& warning : CheckParts(prepared.report, prepared.doubts))
    messages.push_back(warning.message);
  return messages;
}

TEST(Voxels, NoLightGetsThroughAWallAtAnyAngle) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const Mesh box =
        Moved(Cube(), Eigen::Translation3d(64.0 + seed / 7.0, 22, 22) *
                          Eigen::AngleAxisd(seed, Vec3(1, seed, 2).normalized()) *
                          Eigen::Scaling(20.0) * Eigen::Translation3d(-0.5, -0.5, -0.5));
    VoxelGrid walls({100, 45, 45});
    for (size_t f = 0; f < 12; ++f) {
      const auto [a, b, c] = FaceIn(box, f);
      walls.DrawTriangle({PositionIn(box, a), PositionIn(box, b), PositionIn(box, c)});
    }
    const VoxelGrid solid = Must(FillShade(walls, 32, {}));
    const VoxelSurface surface = VoxelSurface::Of(solid);
    ASSERT_EQ(surface.Pieces().size(), 1);
    EXPECT_EQ(surface.quads.size(), VoxelSurface::CountQuads(solid));
    EXPECT_EQ(std::ranges::max(surface.CornerVertices()) + 1, surface.quads.size() + 2);  // Euler
    double volume = 0;
    for (const Quad& quad : surface.quads) volume += quad.Centre().dot(quad.Normal()) / 3;
    EXPECT_GT(volume, 20 * 20 * 20);
    EXPECT_LT(volume, 21.5 * 21.5 * 21.5);
  }
}

TEST(Hull, OfTwoBallsIsTheirUnionWhateverTheyHide) {
  const Mesh mesh = Joined(TwoBalls(), Globe({0, -0.5, 0}, 0.1));
  const RepairedMesh hull = Must(Prepare(mesh, HullUse::kAuto));
  ASSERT_TRUE(hull.hull.has_value());
  EXPECT_NEAR(AreaOf(hull), 2 * 2 * std::numbers::pi * 1.6, 0.3);  // two zones of height 1.6
  for (size_t h = 0; h < hull.surface.size(); ++h) {
    const Vec3 position = hull.surface.ToGiven(hull.surface.positions[h]);
    const Vec3 outward = position - Vec3(0, position.y() > 0.6 ? 1.2 : 0, 0);
    ASSERT_NEAR(outward.norm(), 1, 0.03);
    ASSERT_GT(outward.dot(hull.hull->normals[h]), 0.3);
    ASSERT_LT((PositionIn(mesh, hull.surface.given_vertex[h]) - position).norm(), 0.12);
  }
  for (uint32_t i = 0; i < 642; ++i) {
    EXPECT_LT(PositionIn(mesh, i).y() < 0.5 ? hull.DepthOf(i, mesh) : 0, 0.002);
    EXPECT_NEAR(hull.surface.scale * hull.DepthOf(2 * 642 + i, mesh),
                1 - PositionIn(mesh, 2 * 642 + i).norm(), 0.05);
  }
  EXPECT_EQ(hull.LooseVertices().size(), 642);
  EXPECT_THAT(DoubtsOf(mesh), IsEmpty());
}

TEST(Hull, IsOnlyForMeshesThatNoPieceCanStandFor) {
  const Mesh ball = Globe({0, 0, 0}, 1);
  const Mesh clothed = Joined(ball, Globe({0, 0, 0}, 1.05));
  EXPECT_FALSE(Must(Prepare(ball, HullUse::kAuto)).hull.has_value());
  EXPECT_TRUE(Must(Prepare(ball, HullUse::kAlways)).hull.has_value());
  EXPECT_FALSE(Must(Prepare(TwoBalls(), HullUse::kNever)).hull.has_value());
  EXPECT_EQ(Must(Prepare(clothed, HullUse::kAuto)).surface.positions,
            Must(Repair(clothed)).surface.positions);
  EXPECT_THAT(DoubtsOf(clothed), IsEmpty());
}

TEST(Hull, JoinsFloatingPartsByPlugs) {
  const Mesh mesh = Joined(Globe({0, 0, 0}, 1), Globe({0, 1.8, 0}, 0.6));
  const RepairedMesh hull = Must(Prepare(mesh, HullUse::kAuto));
  const double way = WayBetween(mesh, hull, {0, -1, 0}, {0, 2.4, 0});
  EXPECT_GT(way, 4);
  EXPECT_LT(way, 1.1 * (1.6 * std::numbers::pi + 0.2));
}

// Nearly a whole ring, whose two round ends touch at (0, 1, 0).
Mesh BentUntilItTouches() {
  Mesh mesh = Subdivided(Subdivided(Sphere(3)));
  for (size_t i = 0; i < mesh.vertex_count(); ++i) {
    const Vec3 p = PositionIn(mesh, i);
    const double angle = 2.87 * std::clamp(3 * p.x() / 2, -1.0, 1.0);
    const Vec3 outward(std::sin(angle), -std::cos(angle), 0);
    const double beyond = std::max(0.0, 3 * std::abs(p.x()) - 2);
    const Eigen::Vector2d across =
        0.3 * std::sqrt(1 - std::min(beyond * beyond, 1.0)) * p.tail<2>().normalized();
    Vec3::Map(&mesh.positions[3 * i]) =
        (1 - across.x()) * outward + Vec3(0, 0, across.y()) +
        std::copysign(0.285 * beyond, p.x()) * Vec3::UnitZ().cross(outward);
  }
  return mesh;
}

TEST(Hull, KeepsApartWhatOnlyTouches) {
  const Mesh ring = BentUntilItTouches();
  const RepairedMesh hull = Must(Prepare(ring, HullUse::kAlways));
  EXPECT_GT(WayBetween(ring, hull, {-0.3, 1.25, 0}, {0.3, 1.25, 0}), 4);
}

// A ball with a second shell inside it. The two are joined by a tube where each lacks a face.
Mesh LeakyShells(double wall) {
  const Mesh ball = Sphere(4);
  Mesh mesh = Joined(ball, Moved(ball, Eigen::Affine3d(Eigen::Scaling(1 - wall))));
  mesh.triangles.erase(mesh.triangles.begin() + ball.triangles.size(),
                       mesh.triangles.begin() + ball.triangles.size() + 3);
  mesh.triangles.erase(mesh.triangles.begin(), mesh.triangles.begin() + 3);
  const auto inner = static_cast<uint32_t>(ball.vertex_count());
  for (size_t c = 0; c < 3; ++c) {
    const uint32_t a = ball.triangles[c];
    const uint32_t b = ball.triangles[(c + 1) % 3];
    AddFace(mesh, {a, b, b + inner});
    AddFace(mesh, {a, b + inner, a + inner});
  }
  return mesh;
}

TEST(Hull, IsMadeUnaskedForASecondShellButNotForAMug) {
  for (const double wall : {0.002, 0.05, 0.2}) {
    const Mesh shells = Moved(LeakyShells(wall), SomeRigidMotion());
    for (const Mesh& mesh :
         {shells, Joined(shells, Moved(Globe({0, 1, 0}, 0.3), SomeRigidMotion()))})
      EXPECT_TRUE(Must(Prepare(mesh, HullUse::kAuto)).hull.has_value()) << wall;
    EXPECT_FALSE(Must(Prepare(shells, HullUse::kNever)).hull.has_value());
  }
  for (const Mesh& mesh :
       {Mug(1.2, 0.1), Cube(), Sheet(10), Lattice(3), Ellipsoid(Vec3::Zero(), {1, 1, 1e-3}),
        Ellipsoid(Vec3::Zero(), {1, 1e-3, 1e-3})})
    EXPECT_FALSE(Must(Prepare(mesh, HullUse::kAuto)).hull.has_value()) << mesh.vertex_count();
}

TEST(Hull, OfACloudIsItsSurfaceDespiteStrayPoints) {
  const Mesh cloud = Joined(CloudOn(Sphere(4), 5000, 1), CloudOn(Globe({0, 0, 0}, 3), 20, 2));
  const RepairedMesh hull = Must(Prepare(cloud, HullUse::kNever));
  EXPECT_NEAR(hull.report.area, 4 * std::numbers::pi, 0.3);
  for (const Vec3& position : hull.surface.positions)
    ASSERT_NEAR(hull.surface.ToGiven(position).norm(), 1, 0.05);  // the spacing of the points
  Mesh line;
  for (int i = 0; i < 200; ++i) AddVertex(line, {i % 50 * 1.0, 0, 0});
  EXPECT_TRUE(Refused(Prepare(line, HullUse::kAuto), {"50 distinct points", "100"}));
}

TEST(Hull, SaysWhatIsNoPartOfOneBody) {
  const Mesh body = TwoBalls();
  const auto beside = [&](double x) {
    return Joined(body, Moved(body, Eigen::Affine3d(Eigen::Translation3d(x, 0, 0))));
  };
  EXPECT_THAT(DoubtsOf(beside(5)), ElementsAre(HasSubstr("second character")));
  EXPECT_THAT(DoubtsOf(beside(2.45)), ElementsAre(HasSubstr("two characters")));
  for (const double far : {4.0, 1e4})
    EXPECT_THAT(DoubtsOf(Joined(body, Globe({far, 0, 0}, 0.3))), ElementsAre(HasSubstr("a prop")));
  for (const double side : {5.0, 500.0}) {
    const Mesh staged =
        Joined(body, Moved(Sheet(1), Eigen::Translation3d(-side / 2, -1, -side / 2) *
                                         Eigen::AngleAxisd(std::numbers::pi / 2, Vec3::UnitX()) *
                                         Eigen::Scaling(side)));
    EXPECT_THAT(DoubtsOf(staged), ElementsAre(HasSubstr("ground plane")));
    EXPECT_NEAR(AreaOf(Must(Prepare(staged, HullUse::kAuto))), 6.4 * std::numbers::pi, 0.3);
    if (side < 10) {
      EXPECT_THAT(DoubtsOf(CloudOn(staged, 8000, 1)), ElementsAre(HasSubstr("ground plane")));
    }
  }
  EXPECT_THAT(DoubtsOf(CloudOn(Cube(), 3000, 1)), IsEmpty());
}

TEST(Hull, AWingIsNoGroundSinceTheBodyLiesOnBothSidesOfIt) {
  const auto wing_at = [](double depth) {
    return Joined(Joined(Globe({0, 0, 0}, 1), Globe({0, 0, -1.1}, 0.4)),
                  Moved(Sheet(1), Eigen::Translation3d(-2.5, -2.5, depth) * Eigen::Scaling(5.0)));
  };
  EXPECT_THAT(DoubtsOf(wing_at(-1.5)), ElementsAre(HasSubstr("ground plane")));
  EXPECT_THAT(DoubtsOf(wing_at(-1)), IsEmpty());
}

TEST(Hull, NamesAVertexOfAFarPropInAMeshAndInACloud) {
  const Mesh mesh = Joined(TwoBalls(), Globe({4, 0, 0}, 0.3));
  for (const Mesh& given : {mesh, CloudOn(mesh, 8000, 1)}) {
    const std::vector<uint32_t> named = Must(Prepare(given, HullUse::kAuto)).doubts->far_vertices;
    EXPECT_FALSE(named.empty());
    for (const uint32_t vertex : named) {
      ASSERT_LT(vertex, given.vertex_count());
      EXPECT_GT(PositionIn(given, vertex).x(), 3.6);
    }
  }
}

TEST(Hull, StaysBoundedAndCanBeStopped) {
  Mesh antennae = TwoBalls();
  for (int axis = 0; axis < 3; ++axis)
    AddFace(antennae, {0, AddVertex(antennae, 60 * Vec3::Unit(axis)),
                       AddVertex(antennae, 60 * Vec3::Unit(axis) + Vec3::Constant(0.001))});
  EXPECT_THAT(DoubtsOf(antennae), ElementsAre(HasSubstr("coarse")));
  for (const int polls : {3, 30, 100}) {
    std::atomic<int> left = polls;
    EXPECT_TRUE(absl::IsCancelled(
        Prepare(TwoBalls(), HullUse::kAuto, [&] { return --left < 0; }).status()));
  }
}

// Of both directions, on the pair's own meshes. `homes` are the target's vertices for `other`'s.
double AccuracyThrough(const Mesh& other, const std::vector<uint32_t>& homes) {
  const CreaturePair& pair = SmallCreatures();
  std::vector<Vec3> places;
  for (size_t i = 0; i < other.vertex_count(); ++i) places.push_back(PositionIn(other, i));
  const PointIndex index(places);
  const auto copy_of = [&](uint32_t vertex) {
    return index.Nearest(PositionIn(pair.meshes[kTarget], vertex), 1)[0];
  };
  MatchRequest request;
  request.landmarks = pair.landmarks;
  request.outputs.precise = true;
  for (VertexPair& landmark : *request.landmarks) landmark[kTarget] = copy_of(landmark[kTarget]);
  LocalMesh source(pair.meshes[kSource]);
  const RepairedMesh hull = Must(Prepare(other, HullUse::kAuto));
  LocalCache cache;
  const MatchResult result =
      Must(Match(Must(PlanMatch({&source.repaired, &hull}, request)), {&source.cache, &cache}, {}));
  EXPECT_THAT(result.warnings, IsEmpty());
  EXPECT_EQ(result.maps[kSource].points.empty(), other.triangles.empty());
  Both<PointMap> maps;
  for (const uint32_t vertex : result.maps[kSource].vertices)
    maps[kSource].vertices.push_back(homes.at(vertex));
  for (uint32_t j = 0; j < pair.meshes[kTarget].vertex_count(); ++j)
    maps[kTarget].vertices.push_back(result.maps[kTarget].vertices.at(copy_of(j)));
  return LocalPair(pair).Score(maps).accuracy;
}

TEST(Hull, PartsAndCloudsMatchAboutAsWellAsTheMeshThatTheyCameFrom) {
  LocalPair pair(SmallCreatures());
  const double whole = pair.Score(pair.Request()).accuracy;
  const Mesh& target = SmallCreatures().meshes[kTarget];
  std::vector<uint32_t> homes;
  const Mesh sliced = Sliced(target, 6, homes);
  EXPECT_LT(AccuracyThrough(sliced, homes), 1.2 * whole);
  const Mesh cloud = Joined({target.positions, {}}, CloudOn(target, 6000, 1));
  homes.clear();
  for (size_t i = 0; i < cloud.vertex_count(); ++i) {
    homes.push_back(std::ranges::min(Iota(target.vertex_count()), {}, [&](uint32_t j) {
      return (PositionIn(target, j) - PositionIn(cloud, i)).squaredNorm();
    }));
  }
  EXPECT_LT(AccuracyThrough(cloud, homes), 1.2 * whole);
}

}  // namespace
}  // namespace smoothmap::test
