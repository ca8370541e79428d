#include "core/solve/start/tip_guesses.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace smoothmap {
namespace {

// Goes through all pairings, a source tip at a time, and keeps the cheapest of each size.
class PairingSearch {
 public:
  PairingSearch(const Both<Side>& sides, const Both<const Tips*>& tips,
                const LandmarkDistances& known, size_t count)
      : count_(count), own_costs_(tips[kSource]->tips.size(), tips[kTarget]->tips.size()) {
    for (const size_t side : {kSource, kTarget}) {
      const auto& [own, size] = *tips[side];
      log_apart_[side].resize(own.size(), own.size());
      for (size_t i = 0; i < own.size(); ++i) {
        for (size_t j = 0; j < own.size(); ++j)
          log_apart_[side](i, j) = std::log(own[i].field.distance[own[j].vertex] / size + 1e-9);
        worths_[side].push_back(0.15 * std::min(own[i].prominence, 0.3));
      }
    }
    for (Eigen::Index s = 0; s < own_costs_.rows(); ++s) {
      for (Eigen::Index t = 0; t < own_costs_.cols(); ++t) {
        const VertexPair pair = {tips[kSource]->tips[s].vertex, tips[kTarget]->tips[t].vertex};
        own_costs_(s, t) = 0.1 * std::abs(sides[kSource].curvature->bulge[pair[kSource]] -
                                          sides[kTarget].curvature->bulge[pair[kTarget]]);
        for (size_t l = 0; l < known.chosen.size(); ++l) {
          const auto away = [&](size_t side) {
            return known.fields[side][l].distance[pair[side]] / tips[side]->size;
          };
          own_costs_(s, t) += 0.5 * std::abs(away(kSource) - away(kTarget)) /
                              static_cast<double>(known.chosen.size());
        }
      }
    }
    Extend(0, 0, 0, 0);
  }

  // Cheapest first.
  std::multimap<double, TipPairing> Found() && {
    for (auto& larger : std::span(cheapest_).subspan(1)) cheapest_[0].merge(larger);
    return std::move(cheapest_[0]);
  }

 private:
  static constexpr size_t kFewest = 4;
  static constexpr size_t kMost = 6;

  // With the sums so far: of the distances' misfits, of the pairs' own costs, and of the tips'
  // worths.
  void Extend(uint32_t first, double misfit, double own, double worth) {
    if (const size_t size = pairing_.size(); size >= kFewest) {
      const auto pairs = static_cast<double>(size);
      const double cost = 2 * misfit / (pairs * (pairs - 1)) + own / pairs - worth;
      auto& kept = cheapest_[size - kFewest];
      if (kept.size() < count_ || cost < kept.rbegin()->first) kept.emplace(cost, pairing_);
      if (kept.size() > count_) kept.erase(std::prev(kept.end()));
    }
    for (uint32_t s = first; s < own_costs_.rows() && pairing_.size() < kMost; ++s) {
      for (uint32_t t = 0; t < own_costs_.cols(); ++t) {
        if (std::ranges::any_of(pairing_,
                                [&](const VertexPair& pair) { return pair[kTarget] == t; }))
          continue;
        double more = 0;
        for (const auto& [a, b] : pairing_)
          more += std::abs(log_apart_[kSource](a, s) - log_apart_[kTarget](b, t));
        pairing_.push_back({s, t});
        Extend(s + 1, misfit + more, own + own_costs_(s, t),
               worth + worths_[kSource][s] + worths_[kTarget][t]);
        pairing_.pop_back();
      }
    }
  }

  size_t count_;
  Eigen::MatrixXd own_costs_;
  Both<Eigen::MatrixXd> log_apart_;
  Both<std::vector<double>> worths_;
  TipPairing pairing_;
  std::array<std::multimap<double, TipPairing>, kMost - kFewest + 1> cheapest_;
};

}  // namespace

std::vector<TipPairing> LikelyPairings(const Both<Side>& sides, const Both<const Tips*>& tips,
                                       const LandmarkDistances& known, size_t count) {
  std::vector<TipPairing> kept;
  for (const auto& entry : PairingSearch(sides, tips, known, count).Found()) {
    const auto is_nested = [&](const TipPairing& other) {
      return std::ranges::includes(other, entry.second) ||
             std::ranges::includes(entry.second, other);
    };
    if (kept.size() < count && std::ranges::none_of(kept, is_nested)) kept.push_back(entry.second);
  }
  return kept;
}

Both<std::vector<LandmarkDistances::Field>> FieldsWithTips(const LandmarkDistances& known,
                                                           const Both<const Tips*>& tips) {
  auto fields = known.fields;
  for (const size_t side : {kSource, kTarget}) {
    for (const Tips::Tip& tip : tips[side]->tips) fields[side].push_back(tip.field);
  }
  return fields;
}

std::vector<VertexPair> ChoiceWith(const TipPairing& pairing, const Both<const Tips*>& tips,
                                   const LandmarkDistances& known) {
  const auto given = static_cast<uint32_t>(known.chosen.size());
  std::vector<VertexPair> chosen;
  for (uint32_t l = 0; l < given; ++l) chosen.push_back({l, l});
  for (const VertexPair& pair : pairing) {
    const auto is_taken = [&](size_t side) {
      return std::ranges::any_of(known.fields[side], [&](const LandmarkDistances::Field& field) {
        return field.distance[tips[side]->tips[pair[side]].vertex] < 0.2 * tips[side]->size;
      });
    };
    if (!is_taken(kSource) && !is_taken(kTarget))
      chosen.push_back({given + pair[kSource], given + pair[kTarget]});
  }
  return chosen;
}

StatusOr<LandmarkDistances> ImpliedDistances(const Both<Side>& sides, size_t side,
                                             const VertexMap& map) {
  SM_ASSIGN_OR_RETURN(const Tips* tips, Tips::Of(sides[side].shape));
  LandmarkDistances distances;
  for (const Tips::Tip& tip : tips->tips) {
    distances.fields[side].push_back(tip.field);
    distances.fields[1 - side].push_back(
        LandmarkDistances::Field::From(sides[1 - side].surface(), map[tip.vertex]));
  }
  return distances;
}

}  // namespace smoothmap
