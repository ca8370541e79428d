#include "transfer/limbs/embedding.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "transfer/body/line.h"
#include "transfer/limbs/stick.h"

namespace smoothmap {
namespace {

constexpr double kTailShare = 0.2;  // of its cost counts, since a target may have none

// Dynamic programming over the tree of knots.
class Embedder {
 public:
  Embedder(const Figure& figure, const Body& target, const Sites& sites,
           std::span<const Tack> tacks)
      : figure_(figure), target_(target), own_(Knots::Of(figure)) {
    for (const Figure::Hub& hub : figure.hubs) AddKnot(hub.above, Stick::kTrunk, nullptr, sites);
    for (const Limb& limb : figure.limbs) {
      const auto hub = std::ranges::find(figure.hubs, limb.hub, &Figure::Hub::joint);
      AddKnot(hub - figure.hubs.begin(), Stick::kGirdle, &limb, sites);
      AddKnot(knots_.size() - 1, Stick::kUpper, &limb, sites);
      AddKnot(knots_.size() - 1, Stick::kLower, &limb, sites);
      AddEndCosts(limb, knots_.back());
    }
    // However many landmarks hold one knot, they count as one.
    std::vector<uint32_t> held;
    for (const Tack& tack : tacks) held.push_back(KnotOf(tack));
    for (size_t t = 0; t < tacks.size(); ++t)
      AddTack(tacks[t], held[t], 1 / static_cast<double>(std::ranges::count(held, held[t])));
    ForEachBlock(knots_.size() - 1, 1,
                 [&](size_t k, size_t /*end*/) { PriceSticks(knots_[k + 1]); });
  }

  // The legs are the surest. In a second pass, no other limb may end in them.
  StickFit Run() {
    constexpr float kInALegPrice = 5;
    const StickFit first = Solve();
    for (size_t l = 0; l < figure_.limbs.size(); ++l) {
      if (figure_.limbs[l].kind == Limb::kLeg) continue;
      Knot& end = knots_[own_.RootOf(l) + 2];
      for (size_t s = 0; s < end.sites.size(); ++s)
        end.site_costs[s] += LiesInALeg(end.sites[s], first.knots) ? kInALegPrice : 0;
    }
    return Solve();
  }

 private:
  struct Knot {
    uint32_t parent;
    Stick::Role role;
    const Limb* limb;
    Stick stick;  // from the parent
    std::span<const Vec3> sites;
    Eigen::ArrayXf site_costs;
    Eigen::ArrayXXf stick_costs = {};  // by its own site and the parent's
  };

  void AddKnot(uint32_t parent, Stick::Role role, const Limb* limb, const Sites& sites) {
    const Vec3& place = own_.places[knots_.size()];
    const std::vector<Vec3>& own = sites.On(limb == nullptr ? 0 : limb->side);
    knots_.push_back({parent, role, limb,
                      Stick(figure_.body.solid, parent == kNone ? place : own_.places[parent],
                            place, role, limb),
                      own, Eigen::ArrayXf::Zero(std::ssize(own))});
  }

  // An end lies as far out and ahead in the box as the source's, and a foot on the ground.
  void AddEndCosts(const Limb& limb, Knot& end) const {
    constexpr double kBoxPrice = 25;
    constexpr double kHeightPrice = 20;
    const Eigen::AlignedBox3d& box = figure_.body.box;
    for (size_t s = 0; s < end.sites.size(); ++s) {
      const Vec3& site = end.sites[s];
      const Vec3 shares =
          (site - target_.box.min()).cwiseQuotient(target_.box.sizes().cwiseMax(Solid::kVoxel));
      const Vec3 off =
          box.min() + shares.cwiseProduct(box.sizes()) - own_.places[knots_.size() - 1];
      double cost = kBoxPrice * (off.x() * off.x() + off.z() * off.z());
      if (limb.kind == Limb::kLeg)
        cost += kHeightPrice *
                std::max(target_.HeightOf(site) - target_.solid.At(site).depth() - 0.01, 0.0);
      end.site_costs[s] += static_cast<float>(cost);
    }
  }

  // The nearest of the landmark's own limb.
  uint32_t KnotOf(const Tack& tack) const {
    const uint32_t limb = figure_.LimbOf(tack.weights[0].joint);
    const auto gap = [&](uint32_t k) {
      const bool is_own =
          limb == kNone ? knots_[k].role <= Stick::kGirdle : knots_[k].limb == &figure_.limbs[limb];
      return (own_.places[k] - tack.source).norm() + (is_own ? 0 : 1);
    };
    return std::ranges::min(Iota(knots_.size()), {}, gap);
  }

  // The knot stays about as near to the landmark: a small miss costs as other faults do, and a wide
  // one more than all of them.
  void AddTack(const Tack& tack, uint32_t nearest, double share) {
    const Vec3 offset = tack.source - own_.places[nearest];
    const double depth = figure_.body.solid.At(own_.places[nearest]).depth();
    Knot& knot = knots_[nearest];
    for (size_t s = 0; s < knot.sites.size(); ++s) {
      const double thicker = std::max(target_.solid.At(knot.sites[s]).depth() - depth, 0.0);
      const double miss = (tack.target - knot.sites[s] - offset).norm() - offset.norm() - thicker;
      knot.site_costs[s] += static_cast<float>(
          share * (5 * std::max(miss - 0.02, 0.0) + 100 * std::max(miss - 0.05, 0.0)));
    }
  }

  void PriceSticks(Knot& knot) const {
    const std::span<const Vec3> starts = knots_[knot.parent].sites;
    knot.stick_costs.resize(std::ssize(knot.sites), std::ssize(starts));
    for (size_t a = 0; a < starts.size(); ++a) {
      for (size_t b = 0; b < knot.sites.size(); ++b)
        knot.stick_costs(b, a) =
            static_cast<float>(knot.stick.Cost(target_.solid, starts[a], knot.sites[b]));
    }
  }

  bool LiesInALeg(const Vec3& place, const Knots& found) const {
    for (size_t l = 0; l < figure_.limbs.size(); ++l) {
      if (figure_.limbs[l].kind != Limb::kLeg) continue;
      const Vec3* const knots = &found.places[found.RootOf(l)];
      const Line line = {knots[0] + 0.1 * (knots[1] - knots[0]), knots[1], knots[2]};
      const Vec3 nearest = PointAlong(line, AlongTo(line, place));
      if ((nearest - place).norm() < target_.solid.At(nearest).depth() + 0.04) return true;
    }
    return false;
  }

  StickFit Solve() const {
    std::vector<Eigen::ArrayXf> costs;  // of a knot and all below it, by its site
    for (const Knot& knot : knots_) costs.push_back(knot.site_costs);
    std::vector<std::vector<uint32_t>> choices(knots_.size());  // by the parent's site
    std::vector<Eigen::ArrayXf> leasts(knots_.size());
    Eigen::Matrix3Xf onward;  // by a middle's site: how the stick after it has changed its way
    for (size_t k = knots_.size(); k-- > 1;) {
      const Knot& knot = knots_[k];
      const std::span<const Vec3> starts = knots_[knot.parent].sites;
      const auto change = [&](size_t a, size_t b) -> Eigen::Vector3f {
        return ((knot.sites[b] - starts[a]).normalized() - knot.stick.way()).cast<float>();
      };
      Eigen::Matrix3Xf changes(3, starts.size());
      leasts[k].setConstant(std::ssize(starts), std::numeric_limits<float>::infinity());
      choices[k].resize(starts.size());
      for (size_t a = 0; a < starts.size(); ++a) {
        for (size_t b = 0; b < knot.sites.size(); ++b) {
          float cost = knot.stick_costs(b, a) + costs[k][b];
          if (cost >= leasts[k][a]) continue;
          // A limb turns as a whole.
          if (knot.role == Stick::kUpper) cost += (change(a, b) - onward.col(b)).squaredNorm();
          if (cost < leasts[k][a]) choices[k][a] = b;
          leasts[k][a] = std::min(leasts[k][a], cost);
        }
        changes.col(a) = change(a, choices[k][a]);
      }
      onward = std::move(changes);
      const bool is_tail = knot.role == Stick::kGirdle && knot.limb->kind == Limb::kTail;
      costs[knot.parent] += (is_tail ? kTailShare : 1) * leasts[k];
    }

    std::vector<uint32_t> chosen(knots_.size());
    StickFit embedding{own_, costs[0].minCoeff(chosen.data()), {}};
    for (size_t k = 0; k < knots_.size(); ++k) {
      const Knot& knot = knots_[k];
      if (k > 0) chosen[k] = choices[k][chosen[knot.parent]];
      embedding.knots.places[k] = knot.sites[chosen[k]];
      if (knot.role == Stick::kGirdle)
        embedding.limb_costs.push_back(leasts[k][chosen[knot.parent]]);
    }
    return embedding;
  }

  const Figure& figure_;
  const Body& target_;
  const Knots own_;
  std::vector<Knot> knots_;
};

}  // namespace

Knots Knots::Of(const Figure& figure) {
  Knots knots{{}, figure.hubs.size()};
  for (const Figure::Hub& hub : figure.hubs) {
    Eigen::Vector4d sum = 1e-9 * figure.tree.place(hub.joint).homogeneous();
    for (const Limb& limb : figure.limbs) {
      if (limb.hub == hub.joint && limb.side != 0) sum += limb.line[0].homogeneous();
    }
    knots.places.emplace_back(sum.hnormalized());
  }
  for (const Limb& limb : figure.limbs) {
    const Vec3 inside = limb.end + 2 * Solid::kVoxel * (limb.middle - limb.end).normalized();
    knots.places.insert(knots.places.end(), {limb.line[0], limb.middle, inside});
  }
  return knots;
}

std::optional<StickFit> Embed(const Figure& figure, const Body& target, const Sites& sites,
                              std::span<const Tack> tacks) {
  if (sites.On(-1).empty() || sites.On(0).empty() || sites.On(1).empty()) return std::nullopt;
  return Embedder(figure, target, sites, tacks).Run();
}

}  // namespace smoothmap
