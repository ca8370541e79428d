#include <functional>

#include "core/surface/repair/renumber.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

MeshReport ReportOf(const Mesh& mesh) { return Must(Repair(mesh)).report; }

Mesh WithFacesTurned(Mesh mesh, size_t every) {
  for (size_t f = 0; f < mesh.triangle_count(); f += every)
    std::swap(mesh.triangles[3 * f], mesh.triangles[3 * f + 1]);
  return mesh;
}

Mesh Shifted(const Mesh& mesh, const Vec3& by, double scale = 1) {
  return Moved(mesh, Eigen::Translation3d(by) * Eigen::Scaling(scale));
}

TEST(Repair, LeavesACleanMeshAlone) {
  const MeshReport report = ReportOf(Cube());
  EXPECT_DOUBLE_EQ(report.area, 6);
  EXPECT_EQ(report.components, 1);
  EXPECT_EQ(report.welded_vertices + report.stray_vertices + report.loose_vertices +
                report.repeated_faces + report.degenerate_faces + report.flipped_faces +
                report.open_edges + report.non_manifold_edges,
            0);
}

TEST(Repair, WeldsASoupEvenWithRoundingRepeatsAndMixedWinding) {
  const Mesh sphere = Sphere(2);
  Mesh soup = Joined(Soup(WithFacesTurned(sphere, 3)), Soup(sphere));
  std::srand(1);
  for (size_t i = 0; i < soup.vertex_count(); ++i)
    Vec3::Map(&soup.positions[3 * i]) += 1e-6 * Vec3::Random();
  const RepairedMesh repaired = Must(Repair(soup));
  EXPECT_EQ(repaired.surface.size(), sphere.vertex_count());
  EXPECT_EQ(repaired.report.repeated_faces, sphere.triangle_count());
  EXPECT_EQ(repaired.report.open_edges, 0);
  EXPECT_EQ(repaired.report.components, 1);
}

TEST(Repair, KeepsSolidsThatTouchApart) {
  for (const Vec3& offset : {Vec3(1, 1, 0), Vec3(1, 1, 1)}) {  // along an edge, and at a corner
    const Mesh lips = Joined(Cube(), Shifted(Cube(), offset));
    for (const Mesh& mesh : {lips, Soup(lips), Soup(WithFacesTurned(lips, 1))}) {
      const MeshReport report = ReportOf(mesh);
      EXPECT_EQ(report.components, 2);
      EXPECT_EQ(report.open_edges + report.non_manifold_edges, 0);
    }
  }
}

TEST(Repair, WindsOutwardAndPutsWeightsBackInTheGivenOrder) {
  for (const size_t every : {1, 2, 7}) {
    const Mesh mesh = WithFacesTurned(Sphere(2), every);
    const RepairedMesh repaired = Must(Repair(mesh));
    const Surface& surface = repaired.surface;
    EXPECT_EQ(repaired.report.flipped_faces, (mesh.triangle_count() + every - 1) / every);
    for (uint32_t f = 0; f < mesh.triangle_count(); ++f) {
      const FacePoint point = repaired.ToSurface({f, {0, 1, 0}});
      ASSERT_GT(
          AreaNormal(surface.positions, surface.faces[point.face]).dot(surface.PositionOf(point)),
          0);
      ASSERT_EQ(surface.given_vertex[surface.NearestCorner(point)], FaceIn(mesh, f)[1]);
      ASSERT_THAT(repaired.ToGiven(point).weights, ElementsAre(0, 1, 0));
    }
  }
}

TEST(Repair, AFlatSheetKeepsTheWindingThatMostOfItHas) {
  EXPECT_EQ(ReportOf(WithFacesTurned(Sheet(5), 1)).flipped_faces, 0);
  EXPECT_EQ(ReportOf(WithFacesTurned(Sheet(5), 10)).flipped_faces, 5);
}

TEST(Repair, ReportsFinsStraysAndFacesWithoutArea) {
  Mesh mesh = Cube();
  AddVertex(mesh, {9, 9, 9});
  AddFace(mesh, {0, AddVertex(mesh, {0.5, 0, 0}), 1});
  AddFace(mesh, {2, 2, 3});
  AddFace(mesh, {6, 7, AddVertex(mesh, {0, 1, 2})});
  const RepairedMesh repaired = Must(Repair(mesh));
  EXPECT_DOUBLE_EQ(repaired.report.area, 6.5);
  EXPECT_EQ(repaired.report.stray_vertices, 2);
  EXPECT_EQ(repaired.report.degenerate_faces, 2);
  EXPECT_EQ(repaired.report.non_manifold_edges, 1);
  EXPECT_EQ(repaired.report.open_edges, 2);
  EXPECT_EQ(repaired.report.components, 1);
  EXPECT_EQ(repaired.surface.given_vertex[repaired.surface_vertex[8]], 7);
}

TEST(Repair, RefusesLandmarksThatAreOnePointOnceWelded) {
  const LocalPair pair({{Soup(Cube()), Cube()}, {{0, 0}, {3, 1}, {1, 2}}, {}});
  EXPECT_TRUE(
      Refused(PlanMatch(pair.meshes(), pair.Request()), {"landmarks.source", "2 distinct"}));
}

// Each spoils the target and keeps its vertex numbers.
std::map<std::string, std::function<Mesh(Mesh)>> KindsOfDirt() {
  return {
      {"inside out", [](const Mesh& mesh) { return WithFacesTurned(mesh, 1); }},
      {"mixed winding", [](const Mesh& mesh) { return WithFacesTurned(mesh, 2); }},
      {"far away",
       [](const Mesh& mesh) {
         return Shifted(mesh, {1e8, -2e8, 3e7}, 1000);
       }},
      {"a loose part",
       [](const Mesh& mesh) {
         return Joined(mesh, Shifted(Sphere(2), {0, 0.7, 0.3}, 0.05));
       }},
      {"a soup, after unused vertices",
       [](const Mesh& mesh) {
         return Joined({mesh.positions, {}}, Soup(mesh));
       }},
      {"doubled faces",
       [](Mesh mesh) {
         for (size_t f = 0, count = mesh.triangle_count(); f < count; f += 2)
           AddFace(mesh, FaceIn(mesh, f));
         return mesh;
       }},
      {"holes",
       [](const Mesh& mesh) {
         Mesh holed = Renumbered(mesh, Iota(mesh.vertex_count()));
         holed.triangles.resize(3 * (mesh.triangle_count() * 99 / 100));
         return holed;
       }},
      {"slivers",
       [](Mesh mesh) {
         for (size_t f = 0, count = mesh.triangle_count(); f < count; f += 10) {
           const auto [a, b, c] = FaceIn(mesh, f);
           const Vec3 middle = (PositionIn(mesh, a) + PositionIn(mesh, b)) / 2;
           const uint32_t cap = mesh.triangles[3 * f + 2] =
               AddVertex(mesh, middle + 1e-9 * (PositionIn(mesh, c) - middle));
           AddFace(mesh, {b, c, cap});
           AddFace(mesh, {c, a, cap});
         }
         return mesh;
       }},
  };
}

TEST(Repair, DirtCostsLittleAccuracyAndEveryVertexGetsAnAnswer) {
  LocalPair clean(SmallCreatures());
  const double expected = clean.Score(clean.Request()).accuracy;
  for (const auto& [kind, spoil] : KindsOfDirt()) {
    CreaturePair creatures = SmallCreatures();
    creatures.meshes[kTarget] = spoil(creatures.meshes[kTarget]);
    LocalPair dirty(creatures);
    MatchRequest request = dirty.Request();
    request.outputs.precise = true;
    const MatchResult result = dirty.Run(request);
    EXPECT_EQ(result.maps[kTarget].points.size(), creatures.meshes[kTarget].vertex_count()) << kind;
    EXPECT_NEAR(dirty.Score(result.maps).accuracy, expected, 0.15 * expected) << kind;
    EXPECT_THAT(result.warnings, IsEmpty()) << kind;
  }
}

}  // namespace
}  // namespace smoothmap::test
