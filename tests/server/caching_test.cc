#include <future>

#include "core/surface/mesh/mesh_id.h"
#include "tests/support/live_server.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

TEST(Caching, ASecondRequestComputesNothingAnewForAnyMethod) {
  const LiveServer live;
  for (int method = 1; method <= v1::Method_MAX; ++method) {
    v1::RefineMapRequest request = RequestFor(SmallCreatures());
    request.mutable_options()->set_method(static_cast<v1::Method>(method));
    request.mutable_options()->set_rounds_per_size(1);
    request.set_return_confidence(true);
    const RefineResult first = Must(Refine(live.Connect(), SmallCreatures(), request));
    const size_t misses = live.server->cache_stats().misses;
    const RefineResult second = Must(Refine(live.Connect(), SmallCreatures(), request));
    EXPECT_EQ(live.server->cache_stats().misses, misses) << method;
    EXPECT_EQ(second.summary.cache().misses(), 0);
    EXPECT_GT(second.summary.cache().hits(), 0);
    EXPECT_EQ(MapBytes(second), MapBytes(first));
    if (method != v1::METHOD_ORIENTED) continue;
    EXPECT_EQ(first.summary.cache().bases_computed(), 4);  // of each mesh and of its sketch
    EXPECT_EQ(first.summary.cache().factors_computed(), 9);
  }
}

TEST(Caching, EightColdCallersShareOneBasisAndGetTheBytesOfAOneThreadServer) {
  v1::RefineMapRequest request = RequestFor(SmallCreatures());
  request.set_precise(true);
  server::Config one_thread;
  one_thread.threads = 1;
  const std::string expected =
      MapBytes(Refine(LiveServer(one_thread).Connect(), SmallCreatures(), request));

  server::Config eight_threads;
  eight_threads.threads = 8;
  const LiveServer live(eight_threads);
  std::vector<std::future<StatusOr<RefineResult>>> callers(8);
  for (auto& caller : callers) {
    caller = std::async(std::launch::async,
                        [&] { return Refine(live.Connect(), SmallCreatures(), request); });
  }
  size_t bases = 0;
  for (auto& caller : callers) {
    const RefineResult result = Must(caller.get());
    bases += result.summary.cache().bases_computed();
    EXPECT_EQ(MapBytes(result), expected);
  }
  EXPECT_EQ(bases, 4);
}

TEST(Caching, WhatWasCachedBeforeDoesNotChangeTheBytes) {
  const v1::RefineMapRequest request = RequestFor(SmallCreatures());
  const LiveServer live;
  for (const Mesh& mesh : SmallCreatures().meshes) Must(live.Connect().Describe(mesh, 100));
  EXPECT_EQ(MapBytes(Refine(live.Connect(), SmallCreatures(), request)),
            MapBytes(Refine(LiveServer().Connect(), SmallCreatures(), request)));
}

TEST(Caching, EvictionAndDeletionDuringAJobAreHarmless) {
  v1::RefineMapRequest request = RequestFor(SmallCreatures());
  request.mutable_options()->set_rounds_per_size(20);
  const std::string expected = MapBytes(Refine(LiveServer().Connect(), SmallCreatures(), request));
  server::Config config;
  config.cache_bytes = 500'000;  // little more than one basis
  const LiveServer live(config);
  const Client client = live.Connect();
  const auto delete_both = [&](const v1::Progress& progress) {
    for (const Mesh& mesh : SmallCreatures().meshes) {
      if (progress.round().number() == 1) Must(client.DeleteMesh(MeshId(mesh)));
    }
    return true;
  };
  EXPECT_EQ(MapBytes(Refine(client, SmallCreatures(), request, delete_both)), expected);
  EXPECT_GT(live.server->cache_stats().evictions, 0);
  EXPECT_THAT(Must(client.ListMeshes()), IsEmpty());
}

TEST(Caching, AMeshMayBeMatchedToItself) {
  const Mesh& mesh = SmallCreatures().meshes[kSource];
  const RefineResult result = Must(LiveServer().Connect().Refine(mesh, mesh, {}));
  EXPECT_EQ(result.summary.cache().bases_computed(), 2);
  EXPECT_EQ(result.maps.forward().SerializeAsString(), result.maps.reverse().SerializeAsString());
}

}  // namespace
}  // namespace smoothmap::test
