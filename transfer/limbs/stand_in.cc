#include "transfer/limbs/stand_in.h"

#include "core/base/parallel.h"
#include "core/numeric/search/point_index.h"
#include "transfer/limbs/reproportion.h"

namespace smoothmap {
namespace {

Status AddPartners(const Mesh& target, const StopCheck& stop, StandIn& stand_in) {
  const Both<std::span<const SkinSample>> skins = {stand_in.skin, stand_in.stance.body.skin};
  const Both<SkinSearch> searches = {SkinSearch(skins[kSource]), SkinSearch(skins[kTarget])};
  return ForBoth([&](size_t side) {
    stand_in.partners[side] = searches[1 - side].PartnersOf(searches[side]);
    std::vector<Vec3> places;
    for (const SkinSample& sample : skins[side]) places.push_back(sample.place);
    const PointIndex index(places);
    const Mesh& mesh = side == kSource ? stand_in.mesh : target;
    stand_in.samples[side].resize(mesh.vertex_count());
    return ForEachIndex(mesh.vertex_count(), stop, [&](size_t i) {
      const Vec3 place = stand_in.stance.body.from_given * Vec3(&mesh.positions[3 * i]);
      stand_in.samples[side][i] = index.Nearest(place, 1)[0];
    });
  });
}

double Unlikeness(const Figure& figure, const StandIn& stand_in) {
  constexpr double kNear = 0.04;
  const auto part_of = [&](size_t sample) {
    return static_cast<Eigen::Index>(std::min<size_t>(
        figure.LimbOf(figure.tree.weights()[sample][0].joint), figure.limbs.size()));
  };
  Eigen::ArrayX2d shares = Eigen::ArrayX2d::Zero(std::ssize(figure.limbs) + 1, 2);
  for (size_t s = 0; s < stand_in.skin.size(); ++s)
    shares(part_of(s), kSource) += 1.0 / stand_in.skin.size();
  for (const auto& [sample, gap] : stand_in.partners[kTarget]) {
    if (gap < kNear) shares(part_of(sample), kTarget) += 1.0 / stand_in.partners[kTarget].size();
  }
  return 1 - shares.rowwise().minCoeff().sum();
}

// How far ahead of a place inside a solid its middle lies, on the line from back to front.
double ToTheMiddle(const Solid& solid, const Vec3& place) {
  Eigen::Array2d sum(0, 1e-12);
  for (const double step : {-Solid::kVoxel, Solid::kVoxel}) {
    for (double ahead = step / 2;; ahead += step) {
      const double depth = solid.At(Vec3(place + ahead * Vec3::UnitZ())).depth();
      if (depth == 0) break;
      sum += depth * depth * Eigen::Array2d(ahead, 1);
    }
  }
  return sum[0] / sum[1];
}

// The curve of a spine suits the source's own build, and a stouter one would magnify it. So the
// less alike two bipeds are, the nearer to the middle its joints go.
void CentreSpine(const Figure& figure, StandIn& stand_in) {
  constexpr double kFarthest = 0.04;
  const Body& body = stand_in.stance.body;
  const double share = std::min(stand_in.unlikeness / StandIn::kAlike, 1.0);
  for (uint32_t j = 0; j < figure.tree.size(); ++j) {
    if (stand_in.main_joints[j] != j || figure.twins[j] != j) continue;
    const Vec3 place = body.from_given * stand_in.joints[j];
    const double shift = share * std::clamp(ToTheMiddle(body.solid, place), -kFarthest, kFarthest);
    stand_in.joints[j] = body.from_given.inverse() * (place + shift * Vec3::UnitZ());
  }
}

}  // namespace

StatusOr<StandIn> StandIn::Of(const Figure& figure, const Both<Mesh>& meshes,
                              std::span<const SkinWeights> weights, Stance stance,
                              const StopCheck& stop) {
  const Puppet puppet(figure);
  const Build build = Reproportion(puppet, stance.body, stance.embedding.knots, stance.tacks);
  const Eigen::Affine3d to_target = stance.body.from_given.inverse();
  StandIn stand_in{.stance = std::move(stance),
                   .skin = figure.body.skin,
                   .turn = (to_target * figure.body.from_given).linear().colwise().normalized(),
                   .mesh = meshes[kSource]};
  ForEachIndex(stand_in.skin.size(), [&](size_t s) {
    SkinSample& sample = stand_in.skin[s];
    const Puppet::Binding binding = puppet.Bind(sample.place, figure.tree.weights()[s]);
    sample.place = puppet.Place(binding, build);
    sample.normal = Puppet::Turned(binding, build, sample.normal);
  });
  SM_RETURN_IF_ERROR(ForEachIndex(weights.size(), stop, [&](size_t i) {
    auto position = Vec3::Map(&stand_in.mesh.positions[3 * i]);
    position =
        to_target * puppet.Place(puppet.Bind(figure.body.from_given * position, weights[i]), build);
  }));
  for (uint32_t j = 0; j < figure.tree.size(); ++j) {
    const uint32_t pivot = puppet.PivotOf(j);
    const uint32_t bone = puppet.BoneOf(j);
    stand_in.joints.push_back(
        to_target * (pivot != kNone
                         ? build.place(pivot)
                         : puppet.Place(puppet.Bind(figure.tree.place(j), {{{j, 1}}}), build)));
    stand_in.main_joints.push_back(bone != kNone ? puppet.pivots()[puppet.bones()[bone].start].joint
                                   : pivot != kNone ? j
                                                    : kNone);
  }
  SM_RETURN_IF_ERROR(AddPartners(meshes[kTarget], stop, stand_in));
  stand_in.unlikeness = Unlikeness(figure, stand_in);
  if (figure.CountOf(Limb::kLeg) == 2) CentreSpine(figure, stand_in);
  return stand_in;
}

PointMap StandIn::FirstMap(size_t side) const {
  const std::vector<SkinSample>& other = side == kSource ? stance.body.skin : skin;
  PointMap map;
  for (const uint32_t sample : samples[side])
    map.points.push_back(other[partners[side][sample].sample].given);
  return map;
}

double StandIn::Astray(const Figure& figure, size_t limb) const {
  constexpr double kNear = 0.03;
  Eigen::Array2d tally = Eigen::Array2d::Zero();
  for (size_t s = 0; s < skin.size(); ++s) {
    tally += figure.tree.Carried(figure.limbs[limb].chain[0], s) *
             Eigen::Array2d(partners[kSource][s].gap > kNear ? 1 : 0, 1);
  }
  return tally[0] / tally[1];
}

// Heads differ too much in shape to be judged by their skin.
std::vector<size_t> StandIn::LostLimbs(const Figure& figure) const {
  constexpr double kMostAstray = 0.25;
  constexpr double kDearestHead = 3;
  std::vector<size_t> lost;
  for (size_t l = 0; l < figure.limbs.size(); ++l) {
    const Limb& limb = figure.limbs[l];
    if (limb.side != 0 ? Astray(figure, l) > kMostAstray
                       : limb.kind == Limb::kHead && stance.embedding.limb_costs[l] > kDearestHead)
      lost.push_back(l);
  }
  return lost;
}

}  // namespace smoothmap
