#include <algorithm>
#include <numeric>
#include <random>

#include "core/solve/fit/snap.h"
#include "tests/support/dense.h"
#include "tests/support/half_body.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"

namespace smoothmap::test {
namespace {

using testing::Each;
using testing::Lt;

// With the fitted positions.
MatchResult FitOf(const CreaturePair& pair, FitRequest fit, uint32_t proxy_vertices = 5000) {
  LocalPair local(pair);
  MatchRequest request = local.Request();
  request.options.proxy_vertices = proxy_vertices;
  request.outputs.confidence = true;
  request.outputs.positions_of = &pair.meshes[kSource];
  request.fit = std::move(fit);
  return local.Run(request);
}

FitRequest PartOn(size_t side) { return {side, {}, {}}; }

TEST(PositionStep, MinimisesTheDocumentedEnergy) {
  const LocalMesh mesh(Ellipsoid(Vec3::Zero(), {1.2, 1, 0.9}));
  const size_t n = mesh.surface().size();
  std::mt19937 random(1);
  const auto noise = [&] { return std::normal_distribution()(random); };
  Jacobians wanted(n);
  for (Eigen::Matrix3d& matrix : wanted) matrix = Eigen::Matrix3d::NullaryExpr(noise);
  Springs springs(n);
  std::vector<std::tuple<size_t, double, Vec3>> pairs;
  for (size_t p = 0; p < 200; ++p) {
    pairs.emplace_back(random() % n, std::abs(noise()), Vec3::NullaryExpr(noise));
    std::apply([&](const auto&... pair) { springs.Add(pair...); }, pairs.back());
  }
  const Eigen::MatrixXd stiffness = DenseStiffness(mesh.surface());
  const std::vector<Vec3>& x = mesh.surface().positions;
  const auto energy = [&](const Eigen::MatrixXd& y) {
    double sum = 0;
    for (size_t i = 0; i < n; ++i) {
      for (size_t j = 0; j < i; ++j) {
        if (stiffness(i, j) == 0) continue;
        sum -= stiffness(i, j) *
               ((y.row(i) - y.row(j)).transpose() - (wanted[i] + wanted[j]) / 2 * (x[i] - x[j]))
                   .squaredNorm();
      }
    }
    for (const auto& [i, weight, goal] : pairs)
      sum += weight * (y.row(i).transpose() - goal).squaredNorm();
    return sum;
  };

  // A quadratic is least where it rises alike to both sides, in every direction.
  const Eigen::MatrixXd y =
      Dense(Must(PositionStep::Of(mesh.shape, springs)).Solve(wanted, springs));
  for (int trial = 0; trial < 20; ++trial) {
    const Eigen::MatrixXd step = 1e-3 * Eigen::MatrixXd::NullaryExpr(n, 3, noise);
    const double rise = energy(y + step) - energy(y);
    EXPECT_GT(rise, 0);
    EXPECT_NEAR(energy(y - step) - energy(y), rise, 1e-4 * rise);
  }
}

TEST(Exposure, HidesTheInsideOfACupAndFindsItsRim) {
  std::vector<uint32_t> homes;
  const LocalMesh cup(PartOf(
      Ellipsoid(Vec3::Zero(), {1, 1, 1}), [](const Vec3& p) { return p.z() < 0.95; }, homes));
  const Exposure& outside = *Must(Exposure::Of(cup.shape));
  for (size_t i = 0; i < cup.surface().size(); ++i) {
    ASSERT_NEAR(outside.openness[i], 1, 0.15);
    ASSERT_TRUE(!outside.border[i] || cup.surface().ToGiven(cup.surface().positions[i]).z() > 0.85);
  }
  EXPECT_GT(std::ranges::count(outside.border, true), 5);

  const LocalMesh nested(Joined(Sphere(3), Ellipsoid(Vec3::Zero(), {0.5, 0.5, 0.5})),
                         Components::kAll);
  const Exposure& found = *Must(Exposure::Of(nested.shape));
  for (size_t i = 0; i < nested.surface().size(); ++i)
    ASSERT_EQ(found.IsHidden(i), nested.surface().given_vertex[i] >= 642);
}

TEST(Fit, FindsASimilarityExactly) {
  const HalfBody body;
  CreaturePair pair = SmallCreatures();
  pair.meshes[kTarget] = Moved(pair.meshes[kSource], body.motion);
  for (VertexPair& landmark : pair.landmarks) landmark[kTarget] = landmark[kSource];
  for (const FitRequest& fit : {FitRequest(), PartOn(kTarget), PartOn(kSource)}) {
    const MatchResult result = FitOf(pair, fit);
    EXPECT_THAT(body.Errors(result.positions), Each(Lt(1e-5)));
    EXPECT_EQ(result.maps[kTarget].vertices, Iota(result.positions.size()));
    EXPECT_THAT(result.matched[kSource], Each(true));
    EXPECT_THAT(result.warnings, IsEmpty());
  }
}

TEST(Fit, FindsItFromHalfAndSaysWhichHalf) {
  const HalfBody body;
  const MatchResult result = FitOf(body.pair, PartOn(kTarget));
  EXPECT_LT(std::ranges::max(body.Errors(result.positions)), 1e-4);
  EXPECT_EQ(result.maps[kTarget].vertices, body.homes);
  EXPECT_THAT(result.matched[kTarget], Each(true));
  EXPECT_THAT(result.warnings, IsEmpty());
  for (size_t i = 0; i < result.positions.size(); ++i) {
    const double height = body.Height(PositionIn(body.pair.meshes[kSource], i));
    if (std::abs(height - 0.45) < 0.04) continue;
    ASSERT_EQ(result.matched[kSource][i], height > 0.45) << i;
    ASSERT_NEAR(result.confidence[kSource][i], height > 0.45 ? 1 : 0, height > 0.45 ? 0.01 : 0);
    ASSERT_LT(result.maps[kSource].vertices[i], body.homes.size());
  }
}

TEST(Fit, LaysAPartialSourceOnItsWhole) {
  const HalfBody body;
  CreaturePair pair = body.pair;
  std::swap(pair.meshes[kSource], pair.meshes[kTarget]);
  for (VertexPair& landmark : pair.landmarks) std::swap(landmark[kSource], landmark[kTarget]);
  const MatchResult result = FitOf(pair, PartOn(kSource));
  EXPECT_EQ(result.maps[kSource].vertices, body.homes);
  for (size_t j = 0; j < body.homes.size(); ++j) {
    // A corner of the rim has too few faces for a true normal, and may pair with a neighbour.
    const Vec3 home = PositionIn(pair.meshes[kTarget], body.homes[j]);
    ASSERT_LT((result.positions[j] - home).norm() / body.box.sizes().y(),
              body.Height(home) > 0.52 ? 1e-4 : 1e-2);
  }
}

TEST(Fit, OnProxiesEndsWithinHalfOfTheirEdge) {
  const HalfBody body(6, MakeCreatures(12000).meshes[kSource]);
  const MatchResult result = FitOf(body.pair, PartOn(kTarget), 1500);
  EXPECT_GT(std::ranges::min(result.proxy_vertices), 0);
  const std::vector<double> errors = body.Errors(result.positions);
  double sum = 0;
  for (const uint32_t i : body.homes) sum += errors[i];
  EXPECT_LT(sum / static_cast<double>(body.homes.size()), 0.008);
  EXPECT_LT(std::ranges::max(errors), 0.05);
}

TEST(Fit, HitsLandmarksAtTheirPlacesWithoutACusp) {
  CreaturePair pair = SmallCreatures();
  const MatchResult plain = FitOf(pair, {});
  FitRequest fit;
  Both<std::vector<Face>> faces;
  for (const size_t side : {kSource, kTarget}) {
    const Mesh& mesh = pair.meshes[side];
    for (const VertexPair& landmark : pair.landmarks) {
      faces[side].push_back(FaceIn(
          mesh, (std::ranges::find(mesh.triangles, landmark[side]) - mesh.triangles.begin()) / 3));
      const auto& [a, b, c] = faces[side].back();
      fit.landmark_places[side].emplace_back(
          (PositionIn(mesh, a) + PositionIn(mesh, b) + PositionIn(mesh, c)) / 3);
    }
  }
  const MatchResult result = FitOf(pair, fit);
  for (size_t l = 0; l < pair.landmarks.size(); ++l) {
    const auto& [a, b, c] = faces[kSource][l];
    const Vec3 middle = (result.positions[a] + result.positions[b] + result.positions[c]) / 3;
    EXPECT_LT((middle - fit.landmark_places[kTarget][l]).norm(), 1e-6);
    EXPECT_LT((plain.positions[pair.landmarks[l][kSource]] -
               PositionIn(pair.meshes[kTarget], pair.landmarks[l][kTarget]))
                  .norm(),
              1e-6);
  }

  // A pin that pulls a flat sheet aside by half an edge shortens no edge by more than a quarter.
  const LocalMesh sheet(Sheet(60));
  const Surface& flat = sheet.surface();
  const uint32_t pinned = sheet.repaired.surface_vertex[30 * 61 + 30];
  Draped draped{flat.positions, std::vector<float>(flat.size(), 1), {Iota(flat.size()), {}}};
  const Pin pin{flat.PointAt(pinned), flat.positions[pinned] + Vec3(1.0 / 120, 0, 0)};
  Must(Snap(sheet.shape, flat, std::vector<bool>(flat.size(), false), {&pin, 1}, 1, draped));
  EXPECT_LT((draped.positions[pinned] - pin.goal).norm(), 1e-6);
  for (const auto& [a, b, c] : flat.faces)
    ASSERT_GT((draped.positions[a] - draped.positions[b]).norm(),
              0.75 * (flat.positions[a] - flat.positions[b]).norm());
}

TEST(Fit, ImprovesOnTheMapThatItStartsFrom) {
  LocalPair pair(MakeCreatures(3000));
  MatchRequest request = pair.Request();
  const Scores before = pair.Score(request);
  request.fit.emplace();
  const Scores after = pair.Score(request);
  EXPECT_LT(after.accuracy, before.accuracy);
  EXPECT_LT(after.bijectivity, before.bijectivity);
  EXPECT_LT(after.smoothness, 1.06 * before.smoothness);
}

TEST(Fit, ALoosePartRidesRigidly) {
  HalfBody body;
  Mesh& whole = body.pair.meshes[kSource];
  const size_t first = whole.vertex_count();
  whole = Joined(whole, Ellipsoid(PositionIn(whole, SmallCreatures().landmarks[0][kSource]),
                                  Vec3::Constant(0.02 * body.box.sizes().y())));
  EXPECT_THAT(body.Errors(FitOf(body.pair, PartOn(kTarget)).positions), Each(Lt(1e-4)));

  CreaturePair unlike = SmallCreatures();
  unlike.meshes[kSource] = whole;
  const std::vector<Vec3> fitted = FitOf(unlike, {}).positions;
  const auto growth = [&](size_t i) {
    return (fitted[i] - fitted[first]).norm() /
           (PositionIn(whole, i) - PositionIn(whole, first)).norm();
  };
  for (size_t i = first + 2; i < fitted.size(); ++i)
    ASSERT_NEAR(growth(i), growth(first + 1), 1e-9);
}

TEST(Fit, AMaskOnEitherMeshKeepsABumpOut) {
  HalfBody body;
  Mesh& scan = body.pair.meshes[kTarget];
  const Mesh flat = scan;
  const Vec3 chest =
      body.motion * (body.box.center() + Vec3(0, 0.15, 0.5).cwiseProduct(body.box.sizes()));
  const uint32_t centre = std::ranges::min(Iota(scan.vertex_count()), {}, [&](uint32_t j) {
    return (PositionIn(scan, j) - chest).norm();
  });
  const double radius = 37 * 0.1 * body.box.sizes().y();
  Both<FitRequest> masked = {PartOn(kTarget), PartOn(kTarget)};
  for (uint32_t j = 0; j < scan.vertex_count(); ++j) {
    const double away = (PositionIn(flat, j) - PositionIn(flat, centre)).norm();
    Vec3::Map(&scan.positions[3 * j]) +=
        0.3 * std::max(radius - away, 0.0) * body.motion.rotation().col(2);
    if (away > 1.3 * radius) continue;
    masked[kSource].masks[kSource].push_back(body.homes[j]);
    masked[kTarget].masks[kTarget].push_back(j);
  }
  EXPECT_GT(body.Errors(FitOf(body.pair, PartOn(kTarget)).positions)[body.homes[centre]], 0.02);
  for (const FitRequest& fit : masked) {
    const MatchResult result = FitOf(body.pair, fit);
    EXPECT_LT(body.Errors(result.positions)[body.homes[centre]], 0.003);
    EXPECT_FALSE(result.matched[kSource][body.homes[centre]] || result.matched[kTarget][centre]);
  }
}

TEST(Fit, NamesOneWrongLandmarkAmongTenAndLeavesItOut) {
  for (const uint32_t wrong : {1, 4, 9}) {
    HalfBody body(10);
    const Mesh& half = body.pair.meshes[kTarget];
    uint32_t& target = body.pair.landmarks[wrong][kTarget];
    const auto distance = [&](uint32_t j) {
      return (PositionIn(half, j) - PositionIn(half, target)).norm();
    };
    std::vector<uint32_t> others = Iota(half.vertex_count());
    std::ranges::sort(others, {}, distance);
    target = others[others.size() * 4 / 5];
    const MatchResult result = FitOf(body.pair, PartOn(kTarget));
    ASSERT_EQ(result.warnings.size(), 1);
    EXPECT_THAT(result.warnings[0].landmarks, ElementsAre(wrong));
    EXPECT_THAT(body.Errors(result.positions), Each(Lt(1e-4)));
  }
}

TEST(Fit, WarnsWhenItFailsAndStaysFinite) {
  const HalfBody body;
  CreaturePair pair = body.pair;
  std::swap(pair.landmarks[1][kTarget], pair.landmarks[3][kTarget]);
  const MatchResult twisted = FitOf(pair, PartOn(kTarget));
  EXPECT_TRUE(WarnsOf(twisted, Warning::Kind::kPoorFit, "check the landmarks"));

  const std::vector<Mesh> odd = {Cube(), Sphere(0), Sheet(1), Sheet(12),
                                 Ellipsoid(Vec3::Zero(), {1e3, 1, 1e-3})};
  for (const Mesh& source : odd) {
    for (const Mesh& target : odd) {
      const MatchResult result = FitOf({{source, target}, {{0, 0}, {1, 1}, {3, 3}}, {}}, {});
      for (const Vec3& position : result.positions) ASSERT_TRUE(position.allFinite());
      for (const float value : result.confidence[kTarget]) ASSERT_TRUE(value >= 0 && value <= 1);
    }
  }
}

TEST(Wholeness, APartWithoutTheFlagIsNamedAndWholesAreNot) {
  const HalfBody body;
  LocalPair half(body.pair);
  const MatchResult result = half.Run(half.Request());
  ASSERT_TRUE(WarnsOf(result, Warning::Kind::kLooksPartial, "--partial target"));
  const std::vector<uint32_t>& rim = result.warnings[0].vertices[kTarget];
  EXPECT_FALSE(rim.empty());
  for (const uint32_t j : rim)
    EXPECT_LT(body.Height(PositionIn(body.pair.meshes[kSource], body.homes[j])), 0.5);
  LocalPair wholes(SmallCreatures());
  EXPECT_THAT(wholes.Run(wholes.Request()).warnings, IsEmpty());
}

}  // namespace
}  // namespace smoothmap::test
