#include "transfer/limbs/first_build.h"

#include <algorithm>

#include "transfer/body/line.h"

namespace smoothmap {
namespace {

// A limb's knots, the last moved on to the skin. A head's line starts in the chest.
Line LineOf(const Figure& figure, size_t limb, const Knots& knots, const Solid& solid) {
  constexpr int kMostSteps = 60;
  const auto root = knots.places.begin() + static_cast<ptrdiff_t>(knots.RootOf(limb));
  Line line(root, root + 3);
  const Vec3 step = Solid::kVoxel * (line[2] - line[1]).normalized();
  for (int k = 0; k < kMostSteps && solid.At(line[2]).inside(); ++k) line[2] += step;
  if (figure.limbs[limb].kind == Limb::kHead) {
    const auto hub = std::ranges::find(figure.hubs, figure.limbs[limb].hub, &Figure::Hub::joint);
    line.insert(line.begin(), knots.places[hub - figure.hubs.begin()]);
  }
  return line;
}

struct Waist {
  double along;
  double ratio;  // of its depth to that of the lesser bulge
};

// Where the solid around a line in the mirror plane is narrowest between two bulges.
Waist WaistOf(const Solid& solid, Line line) {
  constexpr double kBefore = 0.12;
  constexpr double kEarliest = -0.04;
  constexpr int kAside = 10;
  const Vec3 way = (line.back() - line[0]).normalized();
  const Vec3 aside = Solid::kVoxel * way.cross(Vec3::UnitX());
  line.insert(line.begin(), line[0] - kBefore * way);
  std::vector<double> depths(static_cast<size_t>(LengthOf(line) / Solid::kVoxel), 0);
  for (size_t k = 0; k < depths.size(); ++k) {
    const Vec3 place = PointAlong(line, static_cast<double>(k) * Solid::kVoxel);
    for (int step = -kAside; step <= kAside; ++step)
      depths[k] = std::max(depths[k], solid.At(Vec3(place + step * aside)).depth() + Solid::kVoxel);
  }
  std::vector<Waist> waists;
  for (auto depth = depths.begin(); depth != depths.end(); ++depth) {
    const double bulge = std::min(*std::max_element(depths.begin(), depth + 1),
                                  *std::max_element(depth, depths.end()));
    const double along = static_cast<double>(depth - depths.begin()) * Solid::kVoxel - kBefore;
    if (along > kEarliest) waists.push_back({along, *depth / bulge});
  }
  const double least = std::ranges::min(waists, {}, &Waist::ratio).ratio;
  std::erase_if(waists, [&](const Waist& waist) { return waist.ratio > least + 0.03; });
  double along = 0;
  for (const Waist& waist : waists) along += waist.along / static_cast<double>(waists.size());
  return {std::max(along, 0.02), least};
}

void LayLimb(const Puppet& puppet, size_t limb, const Body& target, const Knots& own,
             const Knots& found, FirstBuild& first) {
  constexpr double kWidestNeck = 0.9;
  const Figure& figure = puppet.figure();
  const std::vector<uint32_t>& chain = puppet.chain(limb);
  const Line from = LineOf(figure, limb, own, figure.body.solid);
  const Line to = LineOf(figure, limb, found, target.solid);
  const Eigen::Array2d whole = Eigen::Array2d(LengthOf(from), LengthOf(to)).max(Solid::kVoxel);
  Eigen::Array2d neck = whole / 2;
  if (figure.limbs[limb].kind == Limb::kHead) {
    const Waist here = WaistOf(figure.body.solid, from);
    const Waist there = WaistOf(target.solid, to);
    if (std::max(here.ratio, there.ratio) < kWidestNeck) {
      neck = Eigen::Array2d(here.along, there.along).min(0.9 * whole);
      first.necks.push_back(std::ranges::min(chain, {}, [&](uint32_t pivot) {
        return (puppet.pivots()[pivot].place - PointAlong(from, neck[0])).norm();
      }));
    }
  }
  const Eigen::Matrix3d aside =
      std::min(whole[1] / whole[0], 1.0) * ShortestTurn(from.back() - from[0], to.back() - to[0]);
  for (const uint32_t pivot : chain) {
    const Vec3& place = puppet.pivots()[pivot].place;
    const double along = AlongTo(from, place);
    const double image =
        along < neck[0] ? along / neck[0] * neck[1]
                        : std::lerp(neck[1], whole[1], (along - neck[0]) / (whole[0] - neck[0]));
    first.build.place(pivot) = PointAlong(to, image) + aside * (place - PointAlong(from, along));
  }
}

double MeanDepth(const Solid& solid, const Vec3& from, const Vec3& to) {
  double sum = 0;
  for (const double share : {0.2, 0.35, 0.5, 0.65, 0.8})
    sum += solid.At(Vec3(from + share * (to - from))).depth() / 5;
  return sum + Solid::kVoxel;
}

}  // namespace

FirstBuild AlongKnots(const Puppet& puppet, const Body& target, const Knots& found) {
  const Figure& figure = puppet.figure();
  const Knots own = Knots::Of(figure);
  const Build rest = puppet.Rest();
  FirstBuild first{rest, {}};
  for (size_t p = 0; p < puppet.pivots().size(); ++p) {
    Eigen::Vector4d move = Eigen::Vector4d::Zero();
    for (size_t hub = 0; hub < own.hub_count; ++hub) {
      move += (found.places[hub] - own.places[hub]).homogeneous() /
              ((rest.place(p) - own.places[hub]).norm() + 1e-3);
    }
    first.build.place(p) += move.hnormalized();
  }
  for (size_t limb = 0; limb < figure.limbs.size(); ++limb)
    LayLimb(puppet, limb, target, own, found, first);
  for (size_t b = 0; b < puppet.bones().size(); ++b) {
    const Puppet::Bone& bone = puppet.bones()[b];
    first.build.numbers.segment<2>(puppet.GirthsOf(b))
        .setConstant(
            MeanDepth(target.solid, first.build.place(bone.start), first.build.place(bone.end)) /
            MeanDepth(figure.body.solid, rest.place(bone.start), rest.place(bone.end)));
  }
  puppet.SetTurns(first.build);
  return first;
}

}  // namespace smoothmap
