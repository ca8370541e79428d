#include "transfer/limbs/stance.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "transfer/body/front.h"

namespace smoothmap {
namespace {

constexpr size_t kSites = 200;
constexpr size_t kRoughSites = 70;
constexpr double kRoughCost = 5;   // what so few sites may add
constexpr double kPlainCost = 11;  // no body that lies, or stands on its head, is as cheap
constexpr double kLeastSymmetry = 0.4;
constexpr double kSymmetrySlack =
    0.2;  // by which its middle may mirror it worse than another plane

// One way to stand a mesh up. Where nothing shows its front, it faces as `turn` has it.
struct Upright {
  Eigen::Matrix3d turn;
  double surcharge;  // for being unusual
};

// Most files have y up and +z in front, and most others z up and -y in front.
std::vector<Upright> Uprights(const Vec3& symmetry) {
  std::vector<Upright> uprights;
  for (const int up : {1, 2, 0}) {
    for (const double sign : {1, -1}) {
      for (const int side : {up == 0 ? 1 : 0, up == 2 ? 1 : 2}) {
        if (symmetry[side] < std::max(kLeastSymmetry, symmetry.maxCoeff() - kSymmetrySlack))
          continue;
        Eigen::Matrix3d turn;
        turn.row(0) = Vec3::Unit(side);
        turn.row(1) = sign * Vec3::Unit(up);
        turn.row(2) = turn.row(0).cross(turn.row(1));
        const bool is_usual = sign > 0 && up != 0;
        uprights.push_back({turn, (is_usual ? up - 1 : 5.0) + (side == 0 ? 0 : 1)});
      }
    }
  }
  return uprights;
}

std::vector<Tack> Turned(std::span<const Tack> tacks, const Eigen::Matrix3d& turn) {
  std::vector<Tack> turned(tacks.begin(), tacks.end());
  for (Tack& tack : turned) tack.target = turn * tack.target;
  return turned;
}

// The end of a limb that holds something is easily taken to be the end of that. So of two twin
// landmarks, one whose mirror image is in the air gives way to one whose image is on the body.
std::vector<Tack> Evened(std::span<const Tack> tacks, const Body& body) {
  constexpr double kSame = 0.02;
  constexpr double kStride = 0.12;  // twins that differ by less are only posed
  const auto is_mirrored = [&](const Tack& tack) {
    return std::ranges::any_of(body.skin, [&](const SkinSample& sample) {
      return (sample.place - Mirrored(tack.target)).norm() < kSame;
    });
  };
  std::vector<Tack> evened(tacks.begin(), tacks.end());
  for (Tack& tack : evened) {
    const auto twin = std::ranges::find_if(tacks, [&](const Tack& other) {
      return (other.source - Mirrored(tack.source)).norm() < kSame;
    });
    if (twin == tacks.end() || (Mirrored(twin->target) - tack.target).norm() < kStride ||
        !is_mirrored(*twin) || is_mirrored(tack))
      continue;
    tack.target = Mirrored(twin->target);
    tack.gave_way = true;
  }
  return evened;
}

// Facing as it does, and the other way.
std::optional<std::array<StickFit, 2>> EmbedBothWays(const Figure& figure, const Body& body,
                                                     std::span<const Tack> tacks, size_t count) {
  const Sites sites = Sites::In(body.solid, count);
  std::array<std::optional<StickFit>, 2> found;
  ForEachBlock(2, 1, [&](size_t way, size_t /*end*/) {
    const Eigen::Matrix3d turn = QuarterTurns(way == 0 ? 0 : 2);
    found[way] = Embed(figure, body.Turned(turn), sites.Turned(turn), Turned(tacks, turn));
  });
  if (!found[0].has_value() || !found[1].has_value()) return std::nullopt;
  return std::array{*std::move(found[0]), *std::move(found[1])};
}

// The figure in a body that stands and faces as it does.
std::optional<Stance> LaidInto(const Figure& figure, Body body, std::span<const Tack> tacks) {
  std::vector<Tack> evened = Evened(tacks, body);
  std::optional<StickFit> found = Embed(figure, body, Sites::In(body.solid, kSites), evened);
  if (!found.has_value()) return std::nullopt;
  return Stance{std::move(body), *std::move(found), std::move(evened)};
}

class StanceSearch {
 public:
  StanceSearch(const Figure& figure, const Outline& outline, const Body& body,
               std::span<const Tack> tacks, const StopCheck& stop)
      : figure_(figure), outline_(outline), body_(body), tacks_(tacks), stop_(stop) {}

  std::optional<Stance> Aligned() const {
    const Eigen::Matrix3d turn = figure_.body.from_given.linear().colwise().normalized();
    return LaidInto(figure_, body_.Turned(turn), Turned(tacks_, turn));
  }

  StatusOr<std::optional<Stance>> Best() const {
    const std::vector<Upright> uprights = Uprights(outline_.symmetry);
    std::optional<Stance> usual;
    if (!uprights.empty() && uprights[0].surcharge == 0) {
      SM_ASSIGN_OR_RETURN(usual, Facing(outline_, body_, tacks_));
    }
    const double usual_cost =
        usual.has_value() ? usual->embedding.cost : std::numeric_limits<double>::infinity();
    if (usual_cost < kPlainCost) return usual;
    SM_ASSIGN_OR_RETURN(const Upright* const best, RoughlyBest(uprights, usual_cost));
    if (best == nullptr) return usual;
    const Outline turned = outline_.Turned(best->turn);
    SM_ASSIGN_OR_RETURN(std::optional<Body> upright, Body::Of(turned, stop_));
    if (!upright.has_value()) return usual;
    SM_ASSIGN_OR_RETURN(std::optional<Stance> other,
                        Facing(turned, *std::move(upright), Turned(tacks_, best->turn)));
    return other.has_value() && other->embedding.cost + best->surcharge < usual_cost ? other
                                                                                     : usual;
  }

 private:
  // The more unusual a turn, the worse the usual one must fit for it to be tried.
  StatusOr<const Upright*> RoughlyBest(std::span<const Upright> uprights, double usual_cost) const {
    const Upright* best = nullptr;
    double least = usual_cost + kRoughCost;
    for (const Upright& upright : uprights) {
      SM_RETURN_IF_ERROR(CheckStop(stop_));
      if (upright.surcharge == 0 || usual_cost < kPlainCost + upright.surcharge - 1) continue;
      const auto found = EmbedBothWays(figure_, body_.Turned(upright.turn),
                                       Turned(tacks_, upright.turn), kRoughSites);
      if (!found.has_value()) continue;
      const double cost = upright.surcharge + std::min((*found)[0].cost, (*found)[1].cost);
      if (cost < least) best = &upright;
      least = std::min(least, cost);
    }
    return best;
  }

  // `found` is for a body as it faces, and turned around.
  FrontSigns SignsIn(const Outline& outline, const Body& body,
                     const std::array<StickFit, 2>& found) const {
    const size_t cheaper = found[0].cost <= found[1].cost ? 0 : 1;
    const Knots& knots = found[cheaper].knots;
    std::optional<Vec3> head;
    if (const uint32_t skull = figure_.Skull(); skull != kNone)
      head = QuarterTurns(cheaper == 0 ? 0 : 2) *
             knots.places[knots.RootOf(figure_.LimbOf(skull)) + 1];
    return SignsOfFront(outline, body, figure_.CountOf(Limb::kLeg), head);
  }

  // An upright body, or that turned around. Where the evidence is slight, files are right.
  StatusOr<std::optional<Stance>> Facing(const Outline& outline, Body body,
                                         std::span<const Tack> given) const {
    constexpr double kNoise = 1;  // in a cost, from the choice of sites
    constexpr double kSlight = 0.25;
    constexpr double kClear = 0.8;
    std::vector<Tack> tacks = Evened(given, body);
    const auto found = EmbedBothWays(figure_, body, tacks, kSites);
    if (!found.has_value()) return std::nullopt;
    const FrontSigns signs = SignsIn(outline, body, *found);
    const double saving = (*found)[1].cost - (*found)[0].cost;
    const double evidence = (saving - std::clamp(saving, -kNoise, kNoise)) / 2 + signs.sum();
    std::optional<Stance> stance = Stance{std::move(body), (*found)[0], std::move(tacks)};
    if (evidence < -kSlight) {
      // Voxels are made anew, so that how a file is turned changes nothing.
      SM_ASSIGN_OR_RETURN(std::optional<Body> turned,
                          Body::Of(outline.Turned(QuarterTurns(2)), stop_));
      if (!turned.has_value()) return std::nullopt;
      stance = LaidInto(figure_, *std::move(turned), Turned(given, QuarterTurns(2)));
    }
    if (!stance.has_value()) return std::nullopt;
    stance->knows_front = evidence > kSlight || evidence < -2 * kSlight;
    stance->looks_back = signs.feet * signs.face < 0 &&
                         std::min(std::abs(signs.feet), std::abs(signs.face)) > kClear;
    return stance;
  }

  const Figure& figure_;
  const Outline& outline_;
  const Body& body_;
  std::span<const Tack> tacks_;
  const StopCheck& stop_;
};

double CostOfLegs(const Figure& figure, const StickFit& fit) {
  double sum = 0;
  for (size_t l = 0; l < figure.limbs.size(); ++l)
    sum += figure.limbs[l].kind == Limb::kLeg ? fit.limb_costs[l] : 0;
  return sum / static_cast<double>(figure.CountOf(Limb::kLeg));
}

bool IsSolidBetweenThighs(const Figure& figure, const Stance& stance) {
  const Knots& knots = stance.embedding.knots;
  for (size_t l = 0; l < figure.limbs.size(); ++l) {
    const size_t hip = knots.RootOf(l);
    const Vec3 between =
        (0.35 * knots.places[hip] + 0.65 * knots.places[hip + 1]).cwiseProduct(Vec3(0, 1, 1));
    if (figure.limbs[l].kind == Limb::kLeg && stance.body.solid.At(between).inside()) return true;
  }
  return false;
}

// Legs that fit badly may be in a robe.
Status LookUnderRobe(const Figure& figure, const Outline& outline, const StopCheck& stop,
                     Stance& stance) {
  constexpr double kPoorLeg = 1.8;
  constexpr double kMostVolume = 0.85;
  constexpr double kLeastGain = 0.4;
  const double before = CostOfLegs(figure, stance.embedding);
  if (before < kPoorLeg || figure.CountOf(Limb::kLeg) > 2 || !IsSolidBetweenThighs(figure, stance))
    return OkStatus();
  const Eigen::Matrix3d turn =
      (stance.body.from_given * outline.from_given.inverse()).linear().array().round();
  SM_ASSIGN_OR_RETURN(std::optional<Body> open,
                      Body::Of(outline.Turned(turn), stop, Solid::Openings::kOpen));
  if (!open.has_value() || static_cast<double>(open->solid.volume()) >
                               kMostVolume * static_cast<double>(stance.body.solid.volume()))
    return OkStatus();
  const std::optional<StickFit> fit =
      Embed(figure, *open, Sites::In(open->solid, kSites), stance.tacks);
  if (!fit.has_value() || fit->cost > stance.embedding.cost ||
      CostOfLegs(figure, *fit) > before - kLeastGain)
    return OkStatus();
  stance.robed = std::exchange(stance.body, *std::move(open)).solid;
  stance.embedding = *fit;
  return OkStatus();
}

}  // namespace

StatusOr<std::optional<Stance>> FindStance(const Figure& figure, const Outline& outline,
                                           const Body& body, std::span<const Tack> tacks,
                                           bool aligned, const StopCheck& stop) {
  const StanceSearch search(figure, outline, body, tacks, stop);
  SM_ASSIGN_OR_RETURN(std::optional<Stance> stance, aligned ? search.Aligned() : search.Best());
  if (stance.has_value()) SM_RETURN_IF_ERROR(LookUnderRobe(figure, outline, stop, *stance));
  return stance;
}

}  // namespace smoothmap
