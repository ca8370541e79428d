#include <functional>

#include "tests/support/live_server.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// The source has 42 vertices, and the target 26 vertices and 48 triangles.
class BadInput : public testing::Test {
 protected:
  void TearDown() override { Must(Refine(client, pair, RequestFor(pair))); }

  StatusOr<RefineResult> RefineWith(const std::function<void(v1::RefineMapRequest&)>& spoil) const {
    v1::RefineMapRequest request = RequestFor(pair);
    spoil(request);
    return Refine(client, pair, request);
  }

  StatusOr<EvaluateResult> EvaluateMap(const v1::Map& map) const {
    v1::EvaluateMapRequest request;
    *request.mutable_maps()->mutable_forward() = map;
    return client.Evaluate(pair.meshes[kSource], pair.meshes[kTarget], request);
  }

  static v1::Map Constant(int length, uint32_t vertex) {
    v1::Map map;
    map.mutable_vertices()->Resize(length, vertex);
    return map;
  }

  const CreaturePair pair{{Sphere(1), Subdivided(Cube())}, {{0, 0}, {1, 1}, {2, 4}}, {}};
  const LiveServer live;
  const Client client = live.Connect();
};

TEST_F(BadInput, UnknownMeshIds) {
  const auto refine_with = [&](const std::string& id) {
    v1::RefineMapRequest request = RequestFor(pair);
    request.set_source_id(Must(client.Describe(Cube())).mesh().id());
    request.set_target_id(id);
    grpc::ClientContext context;
    return StatusOf(live.stub->RefineMap(&context, request)->Finish());
  };
  const std::string unknown(64, 'a');
  EXPECT_TRUE(Fails(refine_with(unknown), absl::StatusCode::kNotFound, {"target_id", unknown}));
  EXPECT_TRUE(
      Fails(refine_with("../x\n"), absl::StatusCode::kNotFound, {"target_id", "../x\\x0a"}));
  EXPECT_TRUE(Fails(refine_with(""), absl::StatusCode::kInvalidArgument, {"target_id"}));
}

TEST_F(BadInput, LandmarkNames) {
  EXPECT_TRUE(Refused(RefineWith([](auto& request) { request.add_landmark_names("nose"); }),
                      {"landmark_names has 1", "3"}));
  const auto add_long_names = [](auto& request) {
    for (const size_t size : {200, 201, 0}) request.add_landmark_names(std::string(size, 'a'));
  };
  EXPECT_TRUE(Refused(RefineWith(add_long_names), {"landmark_names[1]", "201", "200"}));
}

TEST_F(BadInput, Meshes) {
  EXPECT_TRUE(Refused(client.Describe({}), {"empty"}));
  EXPECT_TRUE(Refused(client.Describe({Cube().positions, {}}), {"no faces"}));
  EXPECT_TRUE(
      Refused(client.Describe({Cube().positions, {0, 1, 8}}), {"triangles[2]", "is 8", "count 8"}));
  EXPECT_TRUE(
      Refused(client.Describe({Cube().positions, {0, 1, 2, 3}}), {"triangles has 4 values"}));
  EXPECT_TRUE(Refused(client.Describe({{0, 0, 0, 1, 1, 1, 2, 2, 2}, {0, 1, 2}}), {"no area"}));
  Mesh mesh = Cube();
  mesh.positions[4] = std::nan("");
  EXPECT_TRUE(
      Refused(client.Refine(Cube(), mesh, {}), {"target", "positions[4]", "y of vertex 1", "nan"}));
  EXPECT_TRUE(Refused(client.Describe(Cube(), 301), {"eigenvalue_count is 301", "300"}));
}

TEST_F(BadInput, Landmarks) {
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_landmarks()->set_target(1, 26); }),
                      {"landmarks.target[1] is 26", "count 26"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_landmarks()->set_source(2, 0); }),
                      {"landmarks.source[2] is 0", "repeats landmarks.source[0]"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_landmarks()->add_source(9); }),
                      {"landmarks.target has 3", "4"}));
  v1::RefineMapRequest two = RequestFor({{}, {{0, 0}, {1, 1}}, {}});
  two.mutable_options()->set_start(v1::START_GEODESIC);
  EXPECT_TRUE(Refused(Refine(client, pair, two), {"landmarks has 2", "at least 3"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) {
                        r.clear_landmarks();
                        r.mutable_options()->set_start(v1::START_SPECTRAL);
                      }),
                      {"landmarks has 0", "spectral"}));
}

TEST_F(BadInput, Maps) {
  EXPECT_TRUE(Refused(EvaluateMap(Constant(26, 0)), {"maps.forward has 26", "42", "reversed"}));
  EXPECT_TRUE(Refused(EvaluateMap(Constant(43, 0)), {"maps.forward has 43", "1-based"}));
  EXPECT_TRUE(
      Refused(EvaluateMap(Constant(42, 26)), {"maps.forward.vertices[0] is 26", "1-based"}));
  EXPECT_TRUE(Refused(EvaluateMap({}), {"maps.forward has 0"}));
  EXPECT_TRUE(Refused(client.Evaluate(Cube(), Cube(), {}), {"maps has 0"}));
  EXPECT_TRUE(Refused(
      RefineWith([](auto& r) { *r.mutable_initial_maps()->mutable_reverse() = Constant(42, 0); }),
      {"initial_maps.reverse has 42", "reversed"}));

  v1::Map precise;
  precise.mutable_faces()->Resize(42, 47);
  EXPECT_TRUE(Refused(EvaluateMap(precise), {"maps.forward.weights has 0"}));
  precise.mutable_weights()->Resize(3 * 42, 1.0F / 3);
  Must(EvaluateMap(precise));
  precise.set_weights(7, std::nanf(""));
  EXPECT_TRUE(Refused(EvaluateMap(precise), {"weights of vertex 2", "nan"}));
  precise.set_faces(5, 99);
  EXPECT_TRUE(Refused(EvaluateMap(precise), {"faces[5] is 99", "48"}));
}

TEST_F(BadInput, FunctionalMaps) {
  const auto with = [&](uint32_t size, int count, double value) {
    return RefineWith([=](v1::RefineMapRequest& request) {
      request.mutable_functional_map()->set_rows(size);
      request.mutable_functional_map()->set_columns(size);
      request.mutable_functional_map()->mutable_values()->Resize(count, value);
    });
  };
  EXPECT_TRUE(Refused(with(3, 8, 1), {"functional_map.values has 8", "3 × 3"}));
  EXPECT_TRUE(Refused(with(65'536, 0, 1), {"functional_map.values has 0"}));
  EXPECT_TRUE(Refused(with(27, 27 * 27, 1), {"27 × 27", "26"}));
  EXPECT_TRUE(Refused(with(2, 4, INFINITY), {"functional_map.values[0] is inf"}));
}

TEST_F(BadInput, Options) {
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_options()->set_coupling_weight(-1); }),
                      {"options.coupling_weight is -1", "from 0.001"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_options()->set_first_gamma(NAN); }),
                      {"first_gamma is nan"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_options()->set_basis_step(0); }),
                      {"basis_step is 0"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_options()->set_last_basis_size(301); }),
                      {"301", "300"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_options()->set_rounds_per_size(1000); }),
                      {"limit is 2000"}));
  EXPECT_TRUE(Refused(RefineWith([](auto& r) { r.mutable_options()->set_conformal_weight(1); }),
                      {"conformal_weight", "oriented"}));
  EXPECT_TRUE(Refused(
      RefineWith([](auto& r) { r.mutable_options()->set_method(static_cast<v1::Method>(77)); }),
      {"options.method is 77"}));
}

}  // namespace
}  // namespace smoothmap::test
