// Google Benchmark over the example pair. run.py turns its times into ratios.
#include <benchmark/benchmark.h>
#include <oneapi/tbb/task_arena.h>

#include <nanoflann.hpp>

#include "core/numeric/dense/dispatch.h"
#include "core/solve/start/starts.h"
#include "core/surface/glue/opening.h"
#include "core/surface/hull/prepare.h"
#include "tests/support/fused.h"
#include "tests/support/local_core.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

// Step 3's input in one real round of `oriented`.
struct SearchRound {
  FloatMatrix queries;
  FloatMatrix points;
  size_t leading = 0;
  VertexMap hints;
  VertexMap matches;

  // NOLINTBEGIN(readability-identifier-naming): nanoflann calls these by name.
  size_t kdtree_get_point_count() const { return points.rows(); }
  float kdtree_get_pt(size_t i, size_t axis) const { return points(i, axis); }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
  // NOLINTEND(readability-identifier-naming)
};

const CreaturePair& Creatures() {
  static const CreaturePair kPair = MakeCreatures(5000);
  return kPair;
}

// Runs the real loop, and stops it after `rounds`.
SearchRound RecordRound(size_t rounds) {
  RefineOptions options = RefineOptions::Preset(Method::kOriented);
  options.proxy_vertices = 0;
  const LocalMesh source(Creatures().meshes[kSource]);
  const LocalMesh target(Creatures().meshes[kTarget]);
  Both<Side> sides = {source.AsSide(options.last_basis_size),
                      target.AsSide(options.last_basis_size)};
  for (const auto& [on_source, on_target] : Creatures().landmarks) {
    sides[kSource].landmarks.push_back(source.repaired.surface_vertex[on_source]);
    sides[kTarget].landmarks.push_back(target.repaired.surface_vertex[on_target]);
  }
  for (Side& side : sides) side.curvature = Must(CurvatureOf(side.shape));
  Refinement refinement = Must(Refinement::Prepare(sides, options));
  const Embedding& embedding = refinement.embedding(kSource);
  SearchRound round;
  const auto on_round = [&](const RoundReport& report) {
    round.hints =
        std::exchange(round.matches, Must(embedding.points().FindNearest(embedding.queries())));
    return report.round < rounds ? OkStatus() : absl::CancelledError();
  };
  const auto start = Must(GeodesicStart(sides, Must(LandmarkDistances::Of(sides)), options));
  refinement.Run(start, Schedule(options), on_round).IgnoreError();
  round.queries = embedding.queries();
  round.leading = embedding.points().leading_dimensions();
  round.points = FloatMatrix(target.surface().size(), embedding.points().dimensions());
  for (size_t j = 0; j < round.points.rows(); ++j) {
    for (size_t d = 0; d < round.points.columns(); ++d)
      round.points(j, d) = embedding.points().Coordinate(j, d);
  }
  return round;
}

// The matches that differ by more than the rounding of a float32 sum, whose order is not the same.
double WrongMatches(const SearchRound& round, const VertexMap& matches) {
  const auto gap = [&](size_t i, uint32_t j) {
    const size_t size = round.points.columns();
    return (Eigen::VectorXf::Map(round.queries.Row(i), size) -
            Eigen::VectorXf::Map(round.points.Row(j), size))
        .norm();
  };
  double wrong = 0;
  for (size_t i = 0; i < matches.size(); ++i)
    wrong += std::abs(gap(i, matches[i]) / gap(i, round.matches[i]) - 1) > 1e-6 ? 1 : 0;
  return wrong;
}

// Both searches run on one thread, and build or refit all of their index each time.
void SearchByBoxTree(benchmark::State& state) {
  const SearchRound round = RecordRound(state.range(0));
  BoxTree tree(round.points.rows(), round.points.columns(), round.leading);
  VertexMap matches;
  tbb::task_arena(1).execute([&] {
    while (state.KeepRunning()) {
      tree.SetColumns(0, round.points, round.points.columns());
      matches = Must(tree.FindNearest(round.queries, round.hints));
    }
  });
  state.counters["wrong"] = WrongMatches(round, matches);
}

void SearchByNanoflann(benchmark::State& state) {
  const SearchRound round = RecordRound(state.range(0));
  VertexMap matches(round.queries.rows());
  while (state.KeepRunning()) {
    const nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Adaptor<float, SearchRound>,
                                              SearchRound>
        index(static_cast<int>(round.points.columns()), round);
    float distance = 0;
    for (size_t i = 0; i < matches.size(); ++i)
      index.knnSearch(round.queries.Row(i), 1, &matches[i], &distance);
  }
  state.counters["wrong"] = WrongMatches(round, matches);
}

void WarmMatch(benchmark::State& state, Simd simd) {
  if (simd > SimdInUse()) return state.SkipWithError("this machine lacks it");
  LocalPair pair(Creatures());
  pair.Run(pair.Request());
  const Simd widest = std::exchange(SimdInUse(), simd);
  while (state.KeepRunning()) pair.Run(pair.Request());
  SimdInUse() = widest;
}

// The example's source in twelve slices, split `levels` times.
Mesh SlicedCreature(size_t vertices, int64_t levels) {
  Mesh mesh = MakeCreatures(vertices).meshes[kSource];
  while (levels-- > 0) mesh = Subdivided(mesh);
  std::vector<uint32_t> homes;
  return Sliced(mesh, 12, homes);
}

void HullOf(benchmark::State& state) {
  const Mesh mesh = SlicedCreature(state.range(0), state.range(1));
  while (state.KeepRunning()) Must(PrepareFromParts(mesh, HullUse::kAuto, {}));
  state.counters["vertices"] = static_cast<double>(mesh.vertex_count());
  state.counters["triangles"] = static_cast<double>(mesh.triangle_count());
}

void EigenbasisOf(benchmark::State& state) {
  const Mesh mesh = SlicedCreature(state.range(0), state.range(1));
  while (state.KeepRunning()) Must(LocalMesh(mesh, Components::kAll).shape.Basis(60));
}

// With the proxy that it runs on, as a match makes that; or else on the whole mesh.
void SearchForGlue(benchmark::State& state, const Mesh& mesh) {
  const RepairedMesh repaired = Must(Repair(mesh));
  while (state.KeepRunning()) {
    LocalCache cache;
    Must(Opening::Of(Must(Level::Of({repaired.surface, cache, {}}, state.range(1), 1)), 0));
  }
  const Surface& surface = repaired.surface;
  const auto vertices = static_cast<double>(surface.size());
  state.counters["vertices"] = vertices;
  state.counters["handles"] = 1 + (static_cast<double>(surface.faces.size()) / 2 - vertices) / 2;
}

void GlueOfABody(benchmark::State& state) {
  Mesh mesh = Manikin::WithAHandOnItsHip().Scanned(0.0115);
  for (int64_t level = 0; level < state.range(0); ++level) mesh = Subdivided(mesh);
  SearchForGlue(state, mesh);
}

void GlueOfALattice(benchmark::State& state) {
  SearchForGlue(state, Lattice(static_cast<int>(state.range(0))));
}

BENCHMARK(GlueOfABody)->ArgsProduct({{0, 2, 3}, {12'000, 0}})->UseRealTime();
BENCHMARK(GlueOfALattice)->ArgsProduct({{8, 16}, {12'000, 0}})->UseRealTime();
BENCHMARK(HullOf)->Args({7000, 1})->Args({3300, 2})->Args({8000, 3})->MinTime(2)->UseRealTime();
BENCHMARK(EigenbasisOf)->Args({7000, 1})->MinTime(2)->UseRealTime();
BENCHMARK(SearchByBoxTree)->Arg(3)->Arg(14)->Arg(24);
BENCHMARK(SearchByNanoflann)->Arg(3)->Arg(14)->Arg(24);
BENCHMARK_CAPTURE(WarmMatch, avx512, Simd::kAvx512)->MinTime(2)->UseRealTime();
BENCHMARK_CAPTURE(WarmMatch, avx2, Simd::kAvx2)->MinTime(2)->UseRealTime();

}  // namespace
}  // namespace smoothmap::test

BENCHMARK_MAIN();
