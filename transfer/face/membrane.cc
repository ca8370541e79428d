#include "transfer/face/membrane.h"

#include <algorithm>

namespace smoothmap {
namespace {

// Ascending by neighbour. They are kept positive, so that no value overshoots those around it.
void CotangentsAround(const Sheet& sheet, uint32_t vertex,
                      std::vector<std::pair<uint32_t, double>>& weights) {
  weights.clear();
  for (const uint32_t f : sheet.faces_around[vertex]) {
    const Face& face = sheet.faces[f];
    const size_t own = std::ranges::find(face, vertex) - face.begin();
    for (const size_t step : {1, 2}) {
      const uint32_t neighbour = face[(own + step) % 3];
      const Vec3& apex = sheet.positions[face[(own + 3 - step) % 3]];
      const Vec3 a = sheet.positions[vertex] - apex;
      const Vec3 b = sheet.positions[neighbour] - apex;
      const double half = a.dot(b) / a.cross(b).norm() / 2;
      weights.emplace_back(neighbour, std::isfinite(half) ? half : 0);
    }
  }
  std::ranges::sort(weights);
  size_t kept = 0;
  for (size_t k = 1; k < weights.size(); ++k) {
    if (weights[k].first == weights[kept].first) {
      weights[kept].second += weights[k].second;
    } else {
      weights[++kept] = weights[k];
    }
  }
  weights.resize(std::min(kept + 1, weights.size()));
  for (auto& [neighbour, weight] : weights) weight = std::clamp(weight, 1e-2, 1e3);
}

}  // namespace

StatusOr<Membrane> Membrane::Of(const Sheet& sheet, std::vector<uint32_t> free,
                                const StopCheck& stop, double length) {
  constexpr double kLeastPull = 1e-9;  // so that a piece which nothing holds keeps its mean
  Membrane membrane;
  if (free.empty()) return membrane;
  std::ranges::sort(free);
  std::vector<uint32_t> rows(sheet.size(), kNone);
  for (uint32_t row = 0; row < free.size(); ++row) rows[free[row]] = row;
  SymmetricMatrix matrix;
  std::vector<std::pair<uint32_t, double>> weights;
  for (uint32_t row = 0; row < free.size(); ++row) {
    double diagonal = kLeastPull + sheet.mass[free[row]] / (length * length);
    membrane.ties_.push_back({row, free[row], diagonal});
    CotangentsAround(sheet, free[row], weights);
    for (const auto& [neighbour, weight] : weights) {
      diagonal += weight;
      if (rows[neighbour] < row) matrix.Add(rows[neighbour], -weight);
      if (rows[neighbour] != kNone) continue;
      membrane.ties_.push_back({row, neighbour, weight});
      membrane.held_.push_back(neighbour);
    }
    matrix.Add(row, diagonal);
    matrix.EndColumn();
  }
  std::vector<uint32_t>& held = membrane.held_;
  std::ranges::sort(held);
  held.erase(std::unique(held.begin(), held.end()), held.end());
  SM_ASSIGN_OR_RETURN(const CholeskyAnalysis analysis, CholeskyAnalysis::Of(matrix));
  SM_ASSIGN_OR_RETURN(membrane.factor_, Cholesky::Of(analysis, matrix, stop));
  membrane.free_ = std::move(free);
  return membrane;
}

void Membrane::Relax(std::span<double> values, size_t width) const {
  std::vector<double> solved(width * free_.size(), 0);
  for (const auto& [row, vertex, weight] : ties_) {
    for (size_t c = 0; c < width; ++c)
      solved[width * row + c] += weight * values[width * vertex + c];
  }
  if (std::ranges::all_of(solved, [](double value) { return value == 0; })) return;
  factor_.Solve(solved, width);
  for (size_t row = 0; row < free_.size(); ++row)
    std::copy_n(&solved[width * row], width, &values[width * free_[row]]);
}

}  // namespace smoothmap
