
#include "core/judge/metrics/evaluate.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

Status NoProgress(double /*share*/) { return OkStatus(); }

// The map that takes each of the caller's vertices to the one of the same number.
PointMap SameNumbers(const LocalMesh& from, const LocalMesh& to) {
  return Must(ImportMap({Iota(from.repaired.report.vertices), {}}, {&from.repaired, &to.repaired},
                        kSource, "map"));
}

TEST(Distortion, OfAStretchedSheetHasAClosedForm) {
  const LocalMesh square(Sheet(6));
  const LocalMesh strip(Moved(Sheet(6), Eigen::Affine3d(Eigen::Scaling(4.0, 1.0, 1.0))));
  const Distortion distortion =
      MeasureDistortion(square.surface(), strip.surface(), SameNumbers(square, strip));
  // At unit area σ₁ = 2 and σ₂ = 1/2.
  EXPECT_NEAR(distortion.smoothness, 4.25, 1e-12);
  EXPECT_NEAR(distortion.conformal, 2.25, 1e-12);
  EXPECT_EQ(distortion.collapsed, 0);
  EXPECT_EQ(distortion.flipped, 0);
}

TEST(Distortion, CountsMirroredAndCollapsedFaces) {
  const LocalMesh sphere(Sphere(2));
  const LocalMesh mirrored(Moved(Sphere(2), Eigen::Affine3d(Eigen::Scaling(-1.0, 1.0, 1.0))));
  EXPECT_NEAR(MeasureDistortion(sphere.surface(), mirrored.surface(), SameNumbers(sphere, mirrored))
                  .flipped,
              100, 1e-9);

  const PointMap constant{VertexMap(sphere.surface().size(), 7), {}};
  const Distortion collapsed = MeasureDistortion(sphere.surface(), sphere.surface(), constant);
  EXPECT_NEAR(collapsed.collapsed, 100, 1e-9);
  EXPECT_EQ(collapsed.conformal, 0);
  EXPECT_EQ(collapsed.smoothness, 0);
  EXPECT_NEAR(Coverage(sphere.surface(), constant.vertices), 100 * sphere.surface().mass[7], 1e-12);
}

TEST(Evaluate, MeasuresAShiftOfOneCell) {
  const LocalMesh sheet(Sheet(10));
  const MeshPair meshes = {&sheet.repaired, &sheet.repaired};
  VertexMap shift = Iota(121);
  for (uint32_t& vertex : shift) vertex += vertex % 11 < 10 ? 1 : 0;
  Evaluation evaluation;
  evaluation.surfaces = {&sheet.surface(), &sheet.surface()};
  evaluation.maps = {Must(ImportMap({shift, {}}, meshes, kSource, "map")),
                     SameNumbers(sheet, sheet)};
  evaluation.truth = Must(
      ImportPairs(std::vector<VertexPair>{{0, 0}, {10, 10}, {12, 13}, {12, 16}}, meshes, "truth"));
  const MapMetrics forward = *Must(Evaluate(evaluation, NoProgress, {}))[kSource];

  EXPECT_THAT(forward.accuracy->distances,
              testing::Pointwise(testing::DoubleNear(1e-9), {10, 0, 0, 30}));
  EXPECT_NEAR(forward.accuracy->mean, 10, 1e-9);
  // The last column stays, and the first is never hit; each holds a twentieth of the area.
  EXPECT_NEAR(forward.bijectivity->mean, 9.5, 1e-9);
  EXPECT_NEAR(forward.coverage, 95, 1e-9);
  const std::vector<CurvePoint> curve = CumulativeCurve(forward.accuracy->distances);
  EXPECT_EQ(curve.front().percent, 50);
  EXPECT_EQ(curve.back().percent, 75);
}

TEST(MeanDistance, SamplesLieWithinTheirStandardErrorAndRepeat) {
  const LocalMesh mesh(SmallCreatures().meshes[kSource]);
  DistanceTask task{mesh.surface(), mesh.surface().mass,
                    [](PathFinder& finder, size_t i) { return finder.Distance(i, 0); },
                    std::nullopt};
  const MeanDistance exact = Must(MeasureMean(task, NoProgress, {}));
  task.samples = 400;
  const MeanDistance sampled = Must(MeasureMean(task, NoProgress, {}));
  EXPECT_EQ(exact.samples, 0);
  EXPECT_EQ(sampled.samples, 400);
  double variance = 0;
  for (size_t i = 0; i < task.weights.size(); ++i)
    variance += task.weights[i] * std::pow(exact.distances[i] - exact.mean, 2);
  EXPECT_NEAR(sampled.standard_error, std::sqrt(variance / 400), 0.2 * sampled.standard_error);
  EXPECT_NEAR(sampled.mean, exact.mean, 3 * sampled.standard_error);
  EXPECT_EQ(Must(MeasureMean(task, NoProgress, {})).mean, sampled.mean);
}

}  // namespace
}  // namespace smoothmap::test
