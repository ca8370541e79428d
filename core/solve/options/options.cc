#include "core/solve/options/options.h"

#include <cmath>

#include "core/base/limits.h"

namespace smoothmap {
namespace {

using O = RefineOptions;

bool Always(const O& /*options*/) { return true; }
bool Smooth(const O& o) { return HasSmoothnessEnergy(o.method); }
bool Discrete(const O& o) { return o.method == Method::kDiscrete; }
bool Coupled(const O& o) { return Smooth(o) || Discrete(o); }
bool Reversible(const O& o) { return o.method == Method::kRhm || o.method == Method::kOriented; }
bool Geodesic(const O& o) { return o.start == Start::kGeodesic || o.start == Start::kAuto; }
bool Signatures(const O& o) { return UsesSignatures(o.start); }

// clang-format off
constexpr auto kSpecs = std::to_array<OptionSpec>({
  {"first_basis_size", &O::first_basis_size, 1, kMaxBasisSize, Always, "Eigenfunctions in the first round"},
  {"last_basis_size", &O::last_basis_size, 1, kMaxBasisSize, Always, "Eigenfunctions in the last round"},
  {"basis_step", &O::basis_step, 1, kMaxBasisSize, Always, "Eigenfunctions added from size to size"},
  {"rounds_per_size", &O::rounds_per_size, 0, kMaxRounds, Always, "Rounds at each size; 0 returns the start"},
  {"first_gamma", &O::first_gamma, 1e-6, 1e6, Smooth, "Weight of positions in the search, at the first size"},
  {"last_gamma", &O::last_gamma, 1e-6, 1e6, Smooth, "Weight of positions in the search, at the last size"},
  {"proxy_vertices", &O::proxy_vertices, 0, kMaxVertices, Always, "Solve a large mesh on a proxy of this size; 0 for no proxies"},
  {"proxy_ratio", &O::proxy_ratio, 1, 1e6, Always, "A mesh is large from this many times that size"},
  {"spectral_weight", &O::spectral_weight, 0, 1e6, Coupled, "Weight of the functional map in the search"},
  {"coupling_weight", &O::coupling_weight, 1e-3, 1e9, Smooth, "Beta: how closely smoothed positions follow the map"},
  {"bijectivity_weight", &O::bijectivity_weight, 0, 1e9, Reversible, "Mu: how closely they follow the reverse map"},
  {"normal_weight", &O::normal_weight, 0, 1e3, Smooth, "Length of the normals in the search"},
  {"normal_smoothing", &O::normal_smoothing, 0, 1e3, Smooth, "Heat time that smooths the target's normals"},
  {"band_weight", &O::band_weight, 0, 1e3, Smooth, "Length of the curvature bands in the search"},
  {"price_weight", &O::price_weight, 0, 1e3, Smooth, "How fast crowded vertices grow expensive"},
  {"price_decay", &O::price_decay, 0, 1, Smooth, "Share of a price that outlasts a round"},
  {"density_smoothing", &O::density_smoothing, 0, 1e3, Smooth, "Heat time that smooths the crowding"},
  {"landmark_spectral_weight", &O::landmark_spectral_weight, 0, 1e6, Coupled, "Pull of landmarks on the functional map"},
  {"landmark_spatial_weight", &O::landmark_spatial_weight, 0, 1e6, Reversible, "Pull of landmarks on the smoothed positions"},
  {"conformal_weight", &O::conformal_weight, 0, 1e6, Discrete, "Weight of the conformal term in the search"},
  {"descriptor_weight", &O::descriptor_weight, 0, 1e6, Discrete, "Weight of wave kernel signatures in the search"},
  {"side_weight", &O::side_weight, 0, 1e3, Geodesic, "Weight of the fields that tell front from back"},
  {"side_smoothing", &O::side_smoothing, 0, 1e3, Geodesic, "Heat time that smooths those fields"},
  {"start_basis_size", &O::start_basis_size, 1, 60, Signatures, "Size of the functional map fitted to signatures"},
  {"laplacian_weight", &O::laplacian_weight, 0, 1e6, Signatures, "Weight of commuting with the Laplacian"},
  {"commutativity_weight", &O::commutativity_weight, 0, 1e6, Signatures, "Weight of commuting with products by signatures"},
  {"orientation_weight", &O::orientation_weight, 0, 1e6, Signatures, "Weight of keeping the orientation"},
});
// clang-format on

}  // namespace

RefineOptions RefineOptions::Preset(Method method) {
  RefineOptions options{.method = method};
  switch (method) {
    case Method::kOriented:
      options.coupling_weight = 1;
      options.last_basis_size = 70;
      options.basis_step = 12;
      options.rounds_per_size = 4;
      options.first_gamma = 0.4;
      options.last_gamma = 15;
      options.proxy_ratio = 1;
      options.spectral_weight = 0.33;
      options.bijectivity_weight = 6000;
      options.band_weight = 0.22;
      options.normal_weight = 0.3;
      options.price_weight = 0.01;
      options.landmark_spectral_weight = 0.003;
      options.landmark_spatial_weight = 3;
      break;
    case Method::kRhm:
      options.coupling_weight = 1;
      break;
    case Method::kNicp:
      options.coupling_weight = 500;
      break;
    case Method::kShells:
      options.coupling_weight = 5e3;
      break;
    case Method::kZoomOut:
    case Method::kDiscrete:
      options.first_basis_size = 20;
      options.last_basis_size = 100;
      options.rounds_per_size = 1;
      options.spectral_weight = 0;
      break;
    case Method::kIcp:
      options.first_basis_size = options.last_basis_size = 60;
      options.rounds_per_size = 10;
      break;
    case Method::kDirichlet:
    case Method::kArap:
      break;
  }
  return options;
}

double OptionSpec::Get(const RefineOptions& options) const {
  return std::visit([&](auto field) -> double { return options.*field; }, member);
}

void OptionSpec::Set(RefineOptions& options, double value) const {
  if (is_count()) {
    options.*std::get<0>(member) = static_cast<uint32_t>(value);
  } else {
    options.*std::get<1>(member) = value;
  }
}

std::span<const OptionSpec> OptionSpecs() { return kSpecs; }

Status Validate(const RefineOptions& options) {
  for (const OptionSpec& spec : kSpecs) {
    const double value = spec.Get(options);
    if (value >= spec.least && value <= spec.greatest) continue;
    return InvalidArgument("options.{} is {}, must be from {} to {}", spec.name, value, spec.least,
                           spec.greatest);
  }
  if (options.proxy_vertices > 0 && options.proxy_vertices < kMinProxyVertices) {
    return InvalidArgument("options.proxy_vertices is {}, must be 0 or at least {}",
                           options.proxy_vertices, kMinProxyVertices);
  }
  if (options.first_basis_size > options.last_basis_size) {
    return InvalidArgument("options.first_basis_size is {}, must be at most last_basis_size, {}",
                           options.first_basis_size, options.last_basis_size);
  }
  if (const size_t rounds = Schedule(options).size(); rounds > kMaxRounds) {
    return InvalidArgument("options.rounds_per_size is {}, which makes {} rounds; the limit is {}",
                           options.rounds_per_size, rounds, kMaxRounds);
  }
  return OkStatus();
}

std::vector<ScheduledRound> Schedule(const RefineOptions& options) {
  constexpr size_t kMostSketchBasisSize = 60;
  const size_t range = options.last_basis_size - options.first_basis_size;
  const size_t steps = (range + options.basis_step - 1) / options.basis_step;
  std::vector<ScheduledRound> rounds;
  for (size_t step = 0; step <= steps; ++step) {
    const double progress = steps == 0 ? 1 : static_cast<double>(step) / static_cast<double>(steps);
    const size_t size = options.first_basis_size + std::min(range, step * options.basis_step);
    const bool settles = step == steps && options.band_weight > 0;
    const bool on_sketches =
        options.method == Method::kOriented && options.proxy_vertices > 0 &&
        size <= std::min<size_t>(options.last_basis_size / 2, kMostSketchBasisSize);
    for (size_t repeat = 0; repeat < options.rounds_per_size; ++repeat) {
      rounds.push_back({.number = rounds.size() + 1,
                        .basis_size = size,
                        .gamma = options.first_gamma *
                                 std::pow(options.last_gamma / options.first_gamma, progress),
                        .band_weight = (settles ? 1.0 / 3 : 1) * options.band_weight,
                        .price_weight = (settles ? 3 : 1) * options.price_weight,
                        .on_sketches = on_sketches});
    }
  }
  return rounds;
}

}  // namespace smoothmap
