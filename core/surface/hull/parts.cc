#include "core/surface/hull/parts.h"

#include <cmath>

namespace smoothmap {

Parts Parts::Of(const WorkingMesh& mesh) {
  Parts parts{mesh.positions, mesh.faces, {}, mesh.component};
  parts.areas.reserve(mesh.faces.size());
  for (const Face& face : mesh.faces) parts.areas.push_back(FaceArea(mesh.positions, face));
  return parts;
}

double Parts::Area() const { return std::accumulate(areas.begin(), areas.end(), 0.0); }

std::vector<double> Parts::PartAreas() const {
  std::vector<double> sums(positions.size(), 0);
  for (size_t f = 0; f < faces.size(); ++f) sums[PartOf(f)] += areas[f];
  return sums;
}

double Parts::Remove(absl::FunctionRef<bool(uint32_t)> gone) {
  double removed = 0;
  size_t kept = 0;
  for (size_t f = 0; f < faces.size(); ++f) {
    if (gone(PartOf(f))) {
      removed += areas[f];
    } else {
      faces[kept] = faces[f];
      areas[kept++] = areas[f];
    }
  }
  faces.resize(kept);
  areas.resize(kept);
  return removed;
}

std::vector<Parts::Sample> Parts::Samples() const {
  constexpr size_t kCount = 2000;
  constexpr double kPlastic = 1.324717957244746;  // its powers spread points evenly over a square
  const double step = Area() / kCount;
  std::vector<Sample> samples;
  double passed = 0;
  for (uint32_t f = 0; f < faces.size(); ++f) {
    passed += areas[f];
    for (auto n = static_cast<double>(samples.size()); (n + 0.5) * step < passed; ++n) {
      Eigen::Array2d place(std::fmod(n / kPlastic, 1), std::fmod(n / kPlastic / kPlastic, 1));
      if (place.sum() > 1) place = 1 - place;
      const auto& [a, b, c] = faces[f];
      samples.push_back(
          {(1 - place.sum()) * positions[a] + place[0] * positions[b] + place[1] * positions[c],
           f});
    }
  }
  return samples;
}

void DropRemoved(const Parts& parts, WorkingMesh& mesh) {
  const std::vector<double> areas = parts.PartAreas();
  mesh.DropFaces([&](size_t f) { return areas[parts.part[mesh.faces[f][0]]] == 0; });
}

}  // namespace smoothmap
