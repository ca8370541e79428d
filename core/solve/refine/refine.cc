#include "core/solve/refine/refine.h"

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

// A map, and what the next round reads of it in either direction.
struct MapState {
  VertexMap map;
  std::vector<Vec3> image;
  MapMoments moments;
};

MapState StateOf(const Direction& direction, VertexMap map, size_t basis_size) {
  MapState state{.map = std::move(map), .image = {}, .moments = {}};
  state.image.reserve(state.map.size());
  for (const uint32_t vertex : state.map)
    state.image.push_back(direction.to.surface().positions[vertex]);
  state.moments = MomentsOf(direction, state.map, basis_size);
  return state;
}

StatusOr<VertexMap> NextMap(const Direction& direction, const ScheduledRound& round,
                            const MapState& own, const MapState& other, Embedding& embedding) {
  SM_RETURN_IF_ERROR(
      embedding.Update({round, own.map, other.map, own.image, own.moments, other.moments}));
  return embedding.points().FindNearest(embedding.queries(), own.map, direction.from.shape.stop());
}

double SpectralEnergy(const MapMoments& moments, size_t k) {
  const double lost =
      moments.gram.topLeftCorner(k, k).trace() - moments.cross.topLeftCorner(k, k).squaredNorm();
  return std::max(0.0, lost) / static_cast<double>(k);
}

size_t CountChanges(const VertexMap& before, const VertexMap& after) {
  size_t changes = 0;
  for (size_t i = 0; i < before.size(); ++i) changes += before[i] != after[i] ? 1 : 0;
  return changes;
}

}  // namespace

StatusOr<Refinement> Refinement::Prepare(const Both<Side>& sides, const RefineOptions& options) {
  Refinement refinement(sides, options);
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    const auto make =
        HasSmoothnessEnergy(options.method) ? MakeSmoothEmbedding : MakeSpectralEmbedding;
    SM_ASSIGN_OR_RETURN(refinement.embeddings_[side],
                        make(Direction::Leaving(sides, side), options));
    SM_ASSIGN_OR_RETURN(refinement.laplacians_[side], sides[side].shape.Stiffness());
    return OkStatus();
  }));
  return refinement;
}

StatusOr<VertexMap> Refinement::RunOntoItself(VertexMap map,
                                              std::span<const ScheduledRound> schedule) {
  const Direction direction = Direction::Leaving(*sides_, kSource);
  for (const ScheduledRound& round : schedule) {
    const MapState state = StateOf(direction, std::move(map), round.basis_size);
    SM_ASSIGN_OR_RETURN(map, NextMap(direction, round, state, state, *embeddings_[kSource]));
  }
  return map;
}

StatusOr<Both<VertexMap>> Refinement::Run(Both<VertexMap> maps,
                                          std::span<const ScheduledRound> schedule,
                                          const RoundCallback& on_round) {
  if (schedule.empty()) return maps;
  const size_t round_count = on_round ? Schedule(options_).size() : 0;
  Both<MapState> states;
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    states[side] =
        StateOf(Direction::Leaving(*sides_, side), std::move(maps[side]), schedule[0].basis_size);
    return OkStatus();
  }));

  for (size_t r = 0; r < schedule.size(); ++r) {
    const bool is_last = r + 1 == schedule.size();
    const size_t next_size = schedule[is_last ? r : r + 1].basis_size;
    Both<MapState> next;
    Both<double> energies{};
    // Both directions read the round before, and so run side by side.
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
      const Direction direction = Direction::Leaving(*sides_, side);
      SM_ASSIGN_OR_RETURN(VertexMap map, NextMap(direction, schedule[r], states[side],
                                                 states[1 - side], *embeddings_[side]));
      next[side] = is_last && !on_round ? MapState{std::move(map), {}, {}}
                                        : StateOf(direction, std::move(map), next_size);
      if (on_round) energies[side] = DirichletEnergy(*laplacians_[side], next[side].image);
      return OkStatus();
    }));

    RoundReport report{.round = schedule[r].number,
                       .round_count = round_count,
                       .basis_size = schedule[r].basis_size,
                       .gamma = HasSmoothnessEnergy(options_.method) ? schedule[r].gamma : 0};
    for (size_t side = 0; side < 2 && on_round; ++side) {
      report.dirichlet_energy += energies[side] / 2;
      report.spectral_energy += SpectralEnergy(next[side].moments, report.basis_size) / 2;
      report.changed_matches += CountChanges(states[side].map, next[side].map);
    }
    states = std::move(next);
    if (on_round) SM_RETURN_IF_ERROR(on_round(report));
  }
  return Both<VertexMap>{std::move(states[kSource].map), std::move(states[kTarget].map)};
}

}  // namespace smoothmap
