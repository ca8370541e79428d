#include <algorithm>

#include "core/surface/mesh/mesh_id.h"
#include "tests/support/live_server.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

TEST(Protocol, RefineMapStreamsStagesRoundsResultsAndOneSummary) {
  const LiveServer live;
  v1::RefineMapRequest request = RequestFor(SmallCreatures());
  request.set_source_id(
      Must(live.Connect().Describe(SmallCreatures().meshes[kSource])).mesh().id());
  request.set_target_id(
      Must(live.Connect().Describe(SmallCreatures().meshes[kTarget])).mesh().id());
  request.mutable_options()->set_method(v1::METHOD_DIRICHLET);
  request.set_return_functional_maps(true);
  grpc::ClientContext context;
  const auto reader = live.stub->RefineMap(&context, request);
  std::string events;
  std::vector<v1::Round> rounds;
  v1::RefineMapResponse response;
  while (reader->Read(&response)) {
    if (response.progress().has_round()) rounds.push_back(response.progress().round());
    const char event = response.has_progress() ? "?qpsrfm"[response.progress().stage()]
                                               : "??MFS"[response.event_case()];
    if (!events.ends_with(event)) events += event;
  }
  Must(StatusOf(reader->Finish()));
  EXPECT_EQ(events, "psrfMFMFS");
  ASSERT_EQ(rounds.size(), 55);
  EXPECT_EQ(rounds.back().number(), rounds.back().count());
  EXPECT_EQ(rounds.back().basis_size(), 60);
  EXPECT_DOUBLE_EQ(rounds.back().gamma(), 1.5);
  EXPECT_LT(rounds.back().changed_matches(), rounds.front().changed_matches());
  EXPECT_LT(rounds.back().dirichlet_energy(), rounds.front().dirichlet_energy());
  EXPECT_EQ(response.summary().options().coupling_weight(), 1e3);
  EXPECT_EQ(response.summary().stage_times_size(), 4);
}

TEST(Protocol, TheOptionsInForceRepeatTheRunAndZeroIsAValue) {
  const LiveServer live;
  v1::RefineMapRequest request = RequestFor(SmallCreatures());
  const RefineResult preset = Must(Refine(live.Connect(), SmallCreatures(), request));
  *request.mutable_options() = preset.summary.options();
  EXPECT_EQ(MapBytes(Refine(live.Connect(), SmallCreatures(), request)), MapBytes(preset));
  request.mutable_options()->set_price_weight(0);
  EXPECT_NE(MapBytes(Refine(live.Connect(), SmallCreatures(), request)), MapBytes(preset));
}

TEST(Protocol, EveryNumericOptionOfTheContractIsInTheCoresTable) {
  const auto& descriptor = *v1::RefineOptions::descriptor();
  std::vector<std::string_view> fields;
  for (int i = 0; i < descriptor.field_count(); ++i) {
    if (descriptor.field(i)->has_presence()) fields.emplace_back(descriptor.field(i)->name());
  }
  std::vector<std::string_view> specs;
  for (const OptionSpec& spec : OptionSpecs()) specs.push_back(spec.name);
  EXPECT_THAT(fields, testing::UnorderedElementsAreArray(specs));
  for (size_t i = 0; i < kMethodNames.size(); ++i) {
    EXPECT_THAT(v1::Method_Name(i + 1),
                testing::StrCaseEq(fmt::format("method_{}", kMethodNames[i])));
  }
}

TEST(Protocol, NoReplyExceedsOneMebibyte) {
  const LiveServer live;
  const Mesh soup = Soup(Sphere(5));  // 61,440 vertices to answer for
  v1::RefineMapRequest request = RequestFor({{}, {{0, 0}, {5000, 1}, {30'000, 4}}, {}});
  request.set_precise(true);
  request.set_return_confidence(true);
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(1 << 20);
  const Client client(
      grpc::CreateCustomChannel(live.address, grpc::InsecureChannelCredentials(), arguments));
  const RefineResult result = Must(client.Refine(soup, Sphere(1), request));
  EXPECT_GT(result.maps.ByteSizeLong() + 4 * result.forward_confidence.size(), 1 << 20);
  EXPECT_EQ(result.maps.forward().vertices_size(), soup.vertex_count());
  EXPECT_EQ(result.maps.forward().weights_size(), 3 * soup.vertex_count());
  EXPECT_EQ(result.forward_confidence.size(), soup.vertex_count());
}

TEST(Protocol, ChunksMayBeCutAnywhereAndUploadingTwiceIsHarmless) {
  const LiveServer live;
  const Mesh cube = Cube();
  for (int upload = 0; upload < 2; ++upload) {
    grpc::ClientContext context;
    v1::UploadMeshResponse response;
    const auto writer = live.stub->UploadMesh(&context, &response);
    for (size_t i = 0; i < cube.triangles.size(); ++i) {
      v1::UploadMeshRequest chunk;
      chunk.add_triangles(cube.triangles[i]);
      if (i < cube.positions.size()) chunk.add_positions(cube.positions[i]);
      writer->Write(chunk);
    }
    writer->WritesDone();
    Must(StatusOf(writer->Finish()));
    EXPECT_EQ(response.mesh().id(), MeshId(cube));
    EXPECT_DOUBLE_EQ(response.mesh().area(), 6);
  }
  EXPECT_EQ(Must(live.Connect().ListMeshes()).size(), 1);
}

TEST(Protocol, ListsArePagedAndDeletedMeshesAreGone) {
  const LiveServer live;
  const Client client = live.Connect();
  std::vector<std::string> ids;
  for (int size = 1; size <= 103; ++size) {
    ids.push_back(Must(client.Describe(Moved(Cube(), Eigen::Affine3d(Eigen::Scaling(1.0 * size)))))
                      .mesh()
                      .id());
  }
  Must(client.DeleteMesh(ids.back()));
  EXPECT_TRUE(
      Fails(client.DeleteMesh(ids.back()), absl::StatusCode::kNotFound, {"mesh_id", ids.back()}));
  ids.pop_back();
  std::sort(ids.begin(), ids.end());
  std::vector<std::string> listed;
  for (const v1::MeshInfo& info : Must(client.ListMeshes())) listed.push_back(info.id());
  EXPECT_EQ(listed, ids);

  grpc::ClientContext context;
  v1::ListMeshesResponse page;
  Must(StatusOf(live.stub->ListMeshes(&context, {}, &page)));
  EXPECT_EQ(page.meshes_size(), 100);
}

TEST(Protocol, ACancelledOrLateCallAbandonsItsBasisAndTheServerCarriesOn) {
  const CreaturePair large = MakeCreatures(15'000);
  const LiveServer live;
  for (const Mesh& mesh : large.meshes) Must(live.Connect().Describe(mesh));
  v1::RefineMapRequest request = RequestFor(large);
  request.mutable_options()->set_last_basis_size(300);  // many seconds in the eigensolver
  EXPECT_TRUE(absl::IsCancelled(
      Refine(live.Connect(), large, request, [](const auto&) { return false; }).status()));
  ClientOptions hasty;
  hasty.timeout = std::chrono::milliseconds(200);
  EXPECT_TRUE(absl::IsDeadlineExceeded(Refine(live.Connect(hasty), large, request).status()));
  Must(Refine(live.Connect(), SmallCreatures(), RequestFor(SmallCreatures())));
  for (const Mesh& mesh : large.meshes) {
    const std::string id = Must(live.Connect().Describe(mesh)).mesh().id();
    EXPECT_TRUE(live.server->Cached(id, "repaired").has_value());
    EXPECT_FALSE(live.server->Cached(id, "clusters12000.basis300").has_value());
  }
}

TEST(Protocol, ASecondServerCannotShareThePort) {
  const LiveServer live;
  server::Config config;
  config.listen = live.address;
  EXPECT_TRUE(Fails(server::Server::Start(config).status(), absl::StatusCode::kUnavailable,
                    {live.address}));
}

}  // namespace
}  // namespace smoothmap::test
