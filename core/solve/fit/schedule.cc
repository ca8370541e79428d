#include "core/solve/fit/schedule.h"

#include <cmath>

namespace smoothmap {
namespace {

// Each weight goes geometrically from its first value to its last.
struct Ramp {
  double first;
  double last;

  double At(double share) const { return first * std::pow(last / first, share); }
};

struct Course {
  size_t rounds;
  size_t kept;     // the first rounds, which keep the first maps
  size_t sliding;  // further rounds at the end
  double momentum;
  Ramp pull;
  Ramp turn_time;
  Ramp normal;
  Ramp band;
};

constexpr Course kPart{.rounds = 24,
                       .kept = 3,
                       .sliding = 3,
                       .momentum = 0.6,
                       .pull = {100, 1e4},
                       .turn_time = {0.01, 0.002},
                       .normal = {0.1, 0.04},
                       .band = {0.03, 0.001}};
constexpr Course kWhole{.rounds = 12,
                        .kept = 2,
                        .sliding = 1,
                        .momentum = 0.7,
                        .pull = {500, 7e3},
                        .turn_time = {0.005, 0.002},
                        .normal = {0.06, 0.03},
                        .band = {0.04, 0.001}};

}  // namespace

std::vector<FitRound> FitSchedule(bool partial) {
  const Course& course = partial ? kPart : kWhole;
  std::vector<FitRound> rounds;
  for (size_t r = 0; r < course.rounds; ++r) {
    const double share = static_cast<double>(r) / static_cast<double>(course.rounds - 1);
    rounds.push_back({.pull = course.pull.At(share),
                      .pin = 30,
                      .turn_time = course.turn_time.At(share),
                      .reach = Ramp{0.3, 0.02}.At(share),
                      .template_trip = Ramp{0.1, 0.02}.At(share),
                      .scan_trip = Ramp{0.3, 0.005}.At(share),
                      .normal = course.normal.At(share),
                      .band = course.band.At(share),
                      .geodesic = Ramp{0.3, 0.003}.At(share),
                      .searches = r >= course.kept,
                      .momentum = r + 2 < course.rounds ? course.momentum : 0});
  }
  // The landmarks let go, so that their cusps relax. Snap meets them again, smoothly.
  rounds.insert(rounds.end(), course.sliding,
                {.pull = 1e5,
                 .pin = 0,
                 .turn_time = 0.002,
                 .reach = partial ? 0.005 : 0.02,
                 .template_trip = 0.01,
                 .scan_trip = 0.005,
                 .normal = 0.01,
                 .band = 0,
                 .geodesic = 0,
                 .slides = true});
  return rounds;
}

}  // namespace smoothmap
