#include "transfer/cloth/drape.h"

#include <algorithm>
#include <set>

#include "core/base/parallel.h"

namespace smoothmap {

StatusOr<Drape> Drape::Of(const Correspondence& link, const Allowance& allowance) {
  constexpr double kLeastPull = 1e-12;  // one tie may be all that holds two pieces
  Drape drape;
  drape.target_ = &link.repaired(kTarget);
  SM_ASSIGN_OR_RETURN(drape.fabric_, Fabric::Of(link));
  const Fabric& fabric = drape.fabric_;
  for (const bool is_held : fabric.held)
    drape.rows_.push_back(is_held ? kNone : drape.row_count_++);
  drape.buttons_.assign(fabric.held.size(), kNone);
  for (uint32_t b = 0; b < fabric.buttons.size(); ++b) {
    for (const uint32_t i : fabric.buttons[b].vertices) drape.buttons_[i] = b;
  }
  for (const Fabric::Spring& spring : fabric.springs) {
    if (!spring.Acts(drape.rows_)) continue;
    const auto& [vertices, shares, stiffness] = spring;
    for (size_t free = 0; free < 4; ++free) {
      for (size_t held = 0; held < 4 && !fabric.held[vertices[free]]; ++held) {
        const double weight = -double{stiffness} * shares[free] * shares[held];
        if (!fabric.held[vertices[held]] || weight == 0) continue;
        drape.pulls_.push_back({drape.rows_[vertices[free]],
                                drape.target_->surface.given_vertex[vertices[held]], weight});
      }
    }
  }
  std::vector<double> own_pulls;
  for (uint32_t i = 0; i < drape.rows_.size(); ++i) {
    if (fabric.held[i]) continue;
    own_pulls.push_back(kLeastPull + fabric.leanings[i]);
    if (fabric.leanings[i] > 0)
      drape.pulls_.push_back(
          {drape.rows_[i], drape.target_->surface.given_vertex[i], fabric.leanings[i]});
  }
  if (drape.row_count_ == 0) return drape;
  SM_ASSIGN_OR_RETURN(drape.factor_, fabric.Factor(drape.rows_, own_pulls, allowance, link.stop()));
  return drape;
}

template <typename Visit>
void Drape::ForFree(const Visit& visit) const {
  ForEachIndex(target_->surface_vertex.size(), [&](size_t vertex) {
    if (const uint32_t row = rows_[target_->surface_vertex[vertex]]; row != kNone)
      visit(vertex, row);
  });
}

template <typename Visit>
void Drape::ForButtons(const Visit& visit) const {
  const Surface& surface = target_->surface;
  for (size_t vertex = 0; vertex < target_->surface_vertex.size(); ++vertex) {
    const uint32_t button = buttons_[target_->surface_vertex[vertex]];
    if (button == kNone) continue;
    const FacePoint& seat = fabric_.buttons[button].seat;
    Face corners = surface.faces[seat.face];
    for (uint32_t& corner : corners) corner = surface.given_vertex[corner];
    visit(vertex, corners, seat.weights);
  }
}

void Drape::Fill(std::span<double> values, size_t width) const {
  std::vector<double> solved(width * row_count_, 0);
  for (const auto& [row, vertex, weight] : pulls_) {
    for (size_t c = 0; c < width; ++c)
      solved[width * row + c] += weight * values[width * vertex + c];
  }
  if (std::ranges::any_of(solved, [](double value) { return value != 0; }))
    factor_.Solve(solved, width);
  ForFree([&](size_t vertex, size_t row) {
    std::copy_n(&solved[width * row], width, &values[width * vertex]);
  });
  ForButtons([&](size_t vertex, const Face& corners, const std::array<float, 3>& shares) {
    for (size_t c = 0; c < width; ++c) {
      double sum = 0;
      for (size_t k = 0; k < 3; ++k) sum += shares[k] * values[width * corners[k] + c];
      values[width * vertex + c] = sum;
    }
  });
}

Status Drape::Fill(std::span<SkinWeights> skin, const StopCheck& stop) const {
  constexpr size_t kAtOnce = 8;
  std::set<uint32_t> pulling;
  for (const Pull& pull : pulls_) {
    for (const auto& [joint, weight] : skin[pull.vertex]) {
      if (weight > 0) pulling.insert(joint);
    }
  }
  const std::vector<uint32_t> joints(pulling.begin(), pulling.end());
  std::vector<SkinWeights> heaviest(row_count_);
  for (size_t first = 0; first < joints.size(); first += kAtOnce) {
    const size_t width = std::min(kAtOnce, joints.size() - first);
    std::vector<double> solved(width * row_count_, 0);
    for (const auto& [row, vertex, weight] : pulls_) {
      for (size_t c = 0; c < width; ++c)
        solved[width * row + c] += weight * WeightOn(skin[vertex], joints[first + c]);
    }
    factor_.Solve(solved, width);
    SM_RETURN_IF_ERROR(ForEachIndex(row_count_, stop, [&](size_t row) {
      for (size_t c = 0; c < width; ++c) {
        Influence& lightest = *std::ranges::min_element(heaviest[row], {}, &Influence::weight);
        const auto weight = static_cast<float>(solved[width * row + c]);
        if (weight > lightest.weight) lightest = {joints[first + c], weight};
      }
    }));
  }
  ForFree([&](size_t vertex, size_t row) {
    skin[vertex] = StrongestFour({heaviest[row].begin(), heaviest[row].end()});
  });
  ForButtons([&](size_t vertex, const Face& corners, const std::array<float, 3>& shares) {
    skin[vertex] = WeightsAt(skin, corners, shares);
  });
  return OkStatus();
}

SparseRows Drape::Filled(const SparseRows& offsets) const {
  constexpr double kNegligible = 1e-3;  // of the longest, so that a local shape stays sparse
  if (offsets.size() == 0) return offsets;
  std::vector<Vec3> all(target_->surface_vertex.size(), Vec3::Zero());
  for (size_t row = 0; row < offsets.size(); ++row)
    all[offsets.vertices[row]] = offsets.Offset(row);
  Fill(Flat(all), 3);
  double longest = 0;
  for (const Vec3& offset : all) longest = std::max(longest, offset.norm());
  SparseRows filled;
  for (uint32_t j = 0; j < all.size(); ++j) {
    if (fabric_.held[target_->surface_vertex[j]] || all[j].norm() > kNegligible * longest)
      filled.AddOffset(j, all[j]);
  }
  return filled;
}

}  // namespace smoothmap
