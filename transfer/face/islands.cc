#include "transfer/face/islands.h"

#include <algorithm>

#include "core/base/disjoint_sets.h"
#include "transfer/face/countenance.h"

namespace smoothmap {

StatusOr<Anatomy> WithEyesApart(Anatomy anatomy, const StopCheck& stop) {
  constexpr double kLargest = 0.05;  // of its part's area
  const Sheet& welded = anatomy.sheet;
  if (welded.IsAllSeams() || Countenance::Of(anatomy).has_value()) return anatomy;
  DisjointSets islands(welded.size());
  for (const Face& corners : welded.given_corners) {
    for (const uint32_t i : corners) islands.Join(corners[0], i);
  }
  std::vector<double> shares(welded.size(), 0);
  std::vector<Eigen::AlignedBox3d> boxes(welded.size());
  for (uint32_t f = 0; f < welded.faces.size(); ++f) {
    const uint32_t island = islands.Find(welded.given_corners[f][0]);
    shares[island] += welded.Area(f) / welded.part_areas[welded.PartOf(f)];
    boxes[island].extend(welded.Centre(f));
  }
  const auto cut = [&](const auto& is_loose, Sheet& sheet) {
    return sheet.Cut([&](uint32_t a, uint32_t b) {
      return islands.Find(a) == islands.Find(b) ||
             !(is_loose(islands.Find(a)) || is_loose(islands.Find(b)));
    });
  };
  const auto is_small = [&](uint32_t island) { return shares[island] < kLargest; };
  Sheet trial = welded;
  if (!cut(is_small, trial)) return anatomy;
  SM_ASSIGN_OR_RETURN(const Anatomy tried, Anatomy::Of(std::move(trial), stop));
  const std::optional<Countenance> face = Countenance::Of(tried);
  if (!face.has_value()) return anatomy;
  const auto is_an_eye = [&](uint32_t island) {
    return is_small(island) &&
           std::ranges::any_of(std::span(face->apertures).first(2), [&](const Aperture& eye) {
             return eye.Local(boxes[island].center()).head<2>().norm() < 0.2;
           });
  };
  Sheet sheet = welded;
  cut(is_an_eye, sheet);
  return Anatomy::Of(std::move(sheet), stop);
}

}  // namespace smoothmap
