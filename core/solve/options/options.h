#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "core/base/status.h"

namespace smoothmap {

// Both enums follow the order of the proto's, less its UNSPECIFIED.
enum class Method { kOriented, kDirichlet, kRhm, kArap, kNicp, kShells, kZoomOut, kDiscrete, kIcp };
enum class Start { kGeodesic, kSpectral, kWaveKernel, kHeatKernel, kAuto };

inline constexpr std::array<std::string_view, 9> kMethodNames = {
    "oriented", "dirichlet", "rhm", "arap", "nicp", "shells", "zoomout", "discrete", "icp"};
inline constexpr std::array<std::string_view, 5> kStartNames = {"geodesic", "spectral", "wks",
                                                                "hks", "auto"};

inline std::string_view NameOf(Method method) { return kMethodNames[static_cast<size_t>(method)]; }
inline std::string_view NameOf(Start start) { return kStartNames[static_cast<size_t>(start)]; }
inline bool NeedsLandmarks(Start start) { return start <= Start::kSpectral; }
inline bool UsesSignatures(Start start) {
  return start == Start::kWaveKernel || start == Start::kHeatKernel;
}
inline bool HasSmoothnessEnergy(Method method) { return method <= Method::kShells; }

// Start from Preset(method). OptionSpecs() says what each number means and where it may lie.
struct RefineOptions {
  Method method = Method::kOriented;
  Start start = Start::kGeodesic;

  uint32_t first_basis_size = 10;
  uint32_t last_basis_size = 60;
  uint32_t basis_step = 5;
  uint32_t rounds_per_size = 5;
  double first_gamma = 0.15;
  double last_gamma = 1.5;
  uint32_t proxy_vertices = 12000;
  double proxy_ratio = 2;

  double spectral_weight = 0.25;
  double coupling_weight = 1e3;
  double bijectivity_weight = 1e4;

  double normal_weight = 0;
  double normal_smoothing = 2e-4;
  double band_weight = 0;
  double price_weight = 0;
  double price_decay = 0.8;
  double density_smoothing = 1e-3;
  double landmark_spectral_weight = 0;
  double landmark_spatial_weight = 0;

  double conformal_weight = 0;
  double descriptor_weight = 0;

  double side_weight = 0.6;
  double side_smoothing = 3e-3;

  uint32_t start_basis_size = 30;
  double laplacian_weight = 1;
  double commutativity_weight = 1;
  double orientation_weight = 1;

  static RefineOptions Preset(Method method);
};

// One numeric option. Validation, the proto's fields and the CLI's flags all go by this table.
struct OptionSpec {
  std::string_view name;
  std::variant<uint32_t RefineOptions::*, double RefineOptions::*> member;
  double least;
  double greatest;
  bool (*applies)(const RefineOptions&);  // whether that method and start read it
  std::string_view help;

  bool is_count() const { return member.index() == 0; }
  double Get(const RefineOptions& options) const;
  void Set(RefineOptions& options, double value) const;
};

std::span<const OptionSpec> OptionSpecs();

Status Validate(const RefineOptions& options);

struct ScheduledRound {
  size_t number;  // from 1
  size_t basis_size;
  double gamma;
  double band_weight;
  double price_weight;
  bool on_sketches;
};

// Basis sizes rise by basis_step and end on last_basis_size; γ rises geometrically over the sizes.
// `oriented` runs the sizes up to half of the last on sketches. Bands pull a map out of shape, so
// at the last size they give way, and prices rise.
std::vector<ScheduledRound> Schedule(const RefineOptions& options);

}  // namespace smoothmap
