#pragma once

#include <vector>

namespace smoothmap {

// Lengths are in the fit's unit, and heat times in its square.
struct FitRound {
  double pull;       // β: of the pairs
  double pin;        // λ: of the landmarks
  double turn_time;  // smooths the Jacobians
  double reach;      // σ: a longer pair counts little
  // ρ: so does a pair whose round trip on the template, or on the scan, misses by more.
  double template_trip;
  double scan_trip;
  // The lengths of the search's columns, beside the positions.
  double normal;
  double band;
  double geodesic;

  bool searches = true;  // or else keeps the first maps
  bool slides = false;   // pairs pull only along the scan's normal
  double momentum = 0;
};

// From loose to tight. A fit of two wholes starts from a good map, and takes half the rounds.
std::vector<FitRound> FitSchedule(bool partial);

}  // namespace smoothmap
