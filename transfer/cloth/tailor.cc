#include "transfer/cloth/tailor.h"

#include "core/base/parallel.h"
#include "core/numeric/dense/small_dense.h"
#include "transfer/cloth/clearance.h"

namespace smoothmap {
namespace {

// What the body does beneath each vertex of the clothes' surface.
struct Fitting {
  std::vector<Eigen::Matrix3d> similarities;
  std::vector<Vec3> goals;
  std::vector<Vec3> outward;  // on the new body
  std::vector<double> gaps;   // on the old one
};

// Cloth keeps its height above the skin at the `scale` of the whole: a stout body is not dressed
// more loosely.
Fitting FollowTheBody(const Correspondence& worn, const Drape& drape, const SurfaceMotion& motion,
                      double scale) {
  const RepairedMesh& clothes = worn.repaired(kTarget);
  const auto blend = [&]<typename T>(const std::vector<T>& values, size_t j) {
    const FacePoint& foot = worn.Point(kTarget, j);
    return Blend<T>(values, worn.Corners(kSource, foot.face), foot.weights);
  };
  std::vector<Eigen::Matrix3d> linears(clothes.surface_vertex.size());
  ForEachIndex(linears.size(), [&](size_t j) { linears[j] = blend(motion.similarities, j); });
  drape.Fill({reinterpret_cast<double*>(linears.data()), 9 * linears.size()}, 9);
  Fitting fitting;
  for (const uint32_t j : clothes.surface.given_vertex) {
    const Eigen::Matrix3d rotation = NearestRotation(linears[j]);
    fitting.similarities.emplace_back(rotation.cwiseProduct(linears[j]).sum() / 3 * rotation);
    const Vec3 offset = worn.Position(kTarget, j) - worn.Image(kTarget, j);
    fitting.goals.emplace_back(blend(motion.places, j) + scale * rotation * offset);
    fitting.outward.emplace_back(
        rotation *
        worn.overlay(kSource).NormalAt(worn.repaired(kSource).ToSurface(worn.Point(kTarget, j))));
    fitting.gaps.push_back(offset.norm());
  }
  return fitting;
}

// Each spring keeps its rest, turned and scaled with the body, so wrinkles stay and the map's own
// roughness does not show. The goals say less, the looser the cloth is.
StatusOr<std::vector<Vec3>> Lay(const Correspondence& worn, const Fabric& fabric,
                                const Fitting& fitting, const Allowance& allowance) {
  constexpr double kTight = 0.01;  // of the body's size
  constexpr double kLoose = 0.03;
  const Surface& surface = worn.repaired(kTarget).surface;
  const std::vector<Vec3>& rest = worn.overlay(kTarget).index().positions();
  const double size = worn.overlay(kSource).size();
  std::vector<double> pulls;
  std::vector<Vec3> moves(rest.size(), Vec3::Zero());  // from the goals
  for (size_t i = 0; i < rest.size(); ++i) {
    const double length = (fabric.held[i] ? kTight : kLoose) * size + 2 * fitting.gaps[i];
    pulls.push_back(surface.mass[i] * std::pow(surface.scale / length, 2));
  }
  for (const Fabric::Spring& spring : fabric.springs) {
    const auto& [vertices, shares, stiffness] = spring;
    const Eigen::Matrix3d linear =
        (fitting.similarities[vertices[0]] + fitting.similarities[vertices[1]]) / 2;
    const Vec3 lack = linear * spring.StretchOf(rest) - spring.StretchOf(fitting.goals);
    for (size_t k = 0; k < 4; ++k) moves[vertices[k]] += stiffness * shares[k] * lack;
  }
  SM_ASSIGN_OR_RETURN(const Cholesky factor,
                      fabric.Factor(Iota(rest.size()), pulls, allowance, worn.stop()));
  factor.Solve(Flat(moves), 3);
  for (size_t i = 0; i < moves.size(); ++i) moves[i] += fitting.goals[i];
  return moves;
}

void SewOnButtons(const Correspondence& worn, const Fabric& fabric, Fitting& fitting,
                  std::vector<Vec3>& places) {
  const Overlay& clothes = worn.overlay(kTarget);
  for (const auto& [vertices, seat] : fabric.buttons) {
    const Face& face = clothes.index().faces()[seat.face];
    const Vec3 place = Blend<Vec3>(places, face, seat.weights);
    Eigen::Matrix3d linear = fitting.similarities[face[seat.HeaviestCorner()]];
    if (!std::ranges::binary_search(vertices, face[0]))
      linear = ShortestTurn(linear * AreaNormal(clothes.index().positions(), face),
                            AreaNormal(places, face)) *
               linear;
    for (const uint32_t i : vertices) {
      places[i] = place + linear * (clothes.index().positions()[i] - clothes.PositionOf(seat));
      fitting.similarities[i] = linear;
    }
  }
}

}  // namespace

StatusOr<TailoredClothes> TailorClothes(const Correspondence& worn, const Correspondence& link,
                                        const Allowance& allowance) {
  SM_ASSIGN_OR_RETURN(const Drape drape, Drape::Of(worn, allowance));
  const Fabric& fabric = drape.fabric();
  const Overlay body(link.reached(kTarget).surface);
  Fitting fitting =
      FollowTheBody(worn, drape, link.motion(), body.size() / worn.overlay(kSource).size());
  SM_ASSIGN_OR_RETURN(std::vector<Vec3> places, Lay(worn, fabric, fitting, allowance));

  TailoredClothes tailored;
  SM_ASSIGN_OR_RETURN(tailored.bare_share,
                      ClearTheBody(worn, fabric, std::move(fitting.outward), body, places));
  SewOnButtons(worn, fabric, fitting, places);

  const RepairedMesh& clothes = worn.repaired(kTarget);
  for (const uint32_t i : clothes.surface_vertex) {
    tailored.motion.places.push_back(places[i]);
    tailored.motion.similarities.push_back(fitting.similarities[i]);
  }
  tailored.turns = tailored.motion.Turns(clothes);
  return tailored;
}

}  // namespace smoothmap
