#include "transfer/face/face_link.h"

#include <algorithm>

#include "core/numeric/dense/similarity.h"

namespace smoothmap {
namespace {

// An organ of the source, where the map puts it.
struct Expected {
  Organ::Kind kind;
  Eigen::Matrix3d linear;
  Aperture::ByStation<Vec3> midline;
  double width;
  Vec3 up;
  Vec3 out;

  Expected(const SurfaceMotion& motion, const Visage& source, const Organ& organ)
      : kind(organ.kind) {
    const Sheet& sheet = source.sheet();
    const Aperture& aperture = organ.aperture;
    linear = LinearAround(motion, source, aperture);
    width = linear.col(0).norm() * aperture.width;
    up = (linear * aperture.up).normalized();
    out = (linear * aperture.out).normalized();
    // The map may crumple so fine a line, so it only says where that is.
    const Aperture::ByStation<Vec3> images = aperture.Midline(motion.places);
    midline = aperture.Midline(sheet.positions);
    Vec3 shift = Vec3::Zero();
    for (size_t s = 0; s < midline.size(); ++s)
      shift += (images[s] - linear * midline[s]) / midline.size();
    for (Vec3& point : midline) point = linear * point + shift;
  }

  Eigen::AlignedBox3d Box() const {
    Eigen::AlignedBox3d box;
    for (const Vec3& point : midline) box.extend(point);
    return box;
  }

  bool EndsAs(const Aperture::ByStation<Vec3>& other) const {
    return std::max((other.front() - midline.front()).norm(),
                    (other.back() - midline.back()).norm()) < 0.22 * width;
  }

  double DistanceTo(const Vec3& point) const {
    double least = INFINITY;
    for (const Vec3& own : midline) least = std::min(least, (own - point).norm());
    return least / width;
  }
};

std::optional<Aperture> ApertureAt(const Anatomy& anatomy, const Rim& rim,
                                   const Expected& expected) {
  Both<Aperture::CornerHint> hints = CornersOf(expected.midline);
  for (Aperture::CornerHint& hint : hints) hint.place += rim.box.center() - expected.Box().center();
  std::optional<Aperture> aperture = Aperture::Of(anatomy, rim, hints);
  if (aperture.has_value())
    aperture = Aperture::Of(anatomy, rim, CornersOf(aperture->Midline(anatomy.sheet.positions)));
  const bool lies_alike = aperture.has_value() && aperture->up.dot(expected.up) > 0.5 &&
                          aperture->out.dot(expected.out) > 0.5;
  return lies_alike ? aperture : std::nullopt;
}

// The rim that is most like the expected one. A nostril is too small, or too round, for a mouth.
std::optional<Aperture> PartnerOf(const Anatomy& anatomy, std::span<const Organ> taken,
                                  const Expected& expected) {
  std::optional<Aperture> best;
  double least_cost = INFINITY;
  for (const Rim& rim : anatomy.rims) {
    const double miss = (rim.box.center() - expected.Box().center()).norm() /
                        std::max(expected.width, rim.box.diagonal().norm());
    const auto has_it = [&](const Organ& organ) {
      return organ.aperture.rim.half_edges == rim.half_edges;
    };
    if (miss > 0.8 || std::ranges::any_of(taken, has_it)) continue;
    const std::optional<Aperture> aperture = ApertureAt(anatomy, rim, expected);
    if (!aperture.has_value()) continue;
    const double ratio = aperture->width / expected.width;
    const double height = aperture->Height(anatomy.sheet.positions);
    const bool is_central_slit =
        height < 0.15 && std::abs(aperture->Local(expected.Box().center()).x()) * ratio < 0.1;
    if (ratio < (is_central_slit ? 0.25 : 0.5) || ratio > 3 || height < -0.1 || height > 1.1)
      continue;
    const double cost = miss + std::abs(std::log(ratio)) -
                        (expected.kind == Organ::kEye && rim.ball.has_value() ? 0.5 : 0) -
                        0.3 * std::log(anatomy.patch_areas[rim.patch]);
    if (cost < least_cost) best = aperture;
    least_cost = std::min(least_cost, cost);
  }
  return best;
}

// Whether it is one, and not two lips that were welded to each other.
bool HasBanksApart(const Aperture& aperture) {
  const Aperture::Bank& upper = aperture.banks[kUpper];
  const Aperture::Bank& lower = aperture.banks[kLower];
  const auto shared = std::ranges::count_if(upper.vertices, [&](uint32_t vertex) {
    return std::ranges::count(lower.vertices, vertex) > 0;
  });
  return 2 * static_cast<size_t>(shared - 2) < upper.vertices.size();
}

// Undoes the welds near the expected line of which one side lies above and the other below.
bool CutAlong(const Expected& expected, Sheet& sheet) {
  std::vector<double> leanings(sheet.size(), 0);
  for (uint32_t f = 0; f < sheet.faces.size(); ++f) {
    for (const uint32_t i : sheet.given_corners[f])
      leanings[i] += (sheet.Centre(f) - sheet.positions[i]).dot(expected.up);
  }
  return sheet.Cut([&](uint32_t a, uint32_t b) {
    return leanings[a] * leanings[b] >= 0 || expected.DistanceTo(sheet.positions[a]) > 0.3;
  });
}

// With any lips that share their positions cut apart.
StatusOr<Anatomy> WithLipsApart(Anatomy anatomy, std::span<const Expected> organs,
                                const StopCheck& stop) {
  for (const Expected& expected : organs) {
    const std::optional<Aperture> welded = PartnerOf(anatomy, {}, expected);
    if (welded.has_value() ? HasBanksApart(*welded) : anatomy.sheet.IsAllSeams()) continue;
    Sheet sheet = anatomy.sheet;
    if (!CutAlong(expected, sheet)) continue;
    SM_ASSIGN_OR_RETURN(Anatomy cut, Anatomy::Of(std::move(sheet), stop));
    // Unlike a seam of the UVs, that of lips ends where they do.
    const std::optional<Aperture> lips = PartnerOf(cut, {}, expected);
    if (lips.has_value() && HasBanksApart(*lips) &&
        (welded.has_value() || expected.EndsAs(lips->Midline(cut.sheet.positions))))
      anatomy = std::move(cut);
  }
  return anatomy;
}

}  // namespace

Eigen::Matrix3d LinearAround(const SurfaceMotion& motion, const Visage& source,
                             const Aperture& aperture) {
  const Sheet& sheet = source.sheet();
  MovedPoints around;
  for (const Sheet::Reached& near : source.OverSkin(aperture.Vertices(), aperture.width))
    around.push_back(
        {sheet.positions[near.vertex], motion.places[near.vertex], sheet.mass[near.vertex]});
  return FitSimilarity(around, motion.similarities[aperture.banks[kUpper].vertices[0]],
                       0.01 * aperture.width)
      .linear();
}

StatusOr<FaceLink> FaceLink::Of(const Correspondence& link, Visage source, Anatomy target) {
  std::vector<Expected> expected;
  for (const Organ& organ : source.organs()) expected.emplace_back(link.motion(), source, organ);
  SM_ASSIGN_OR_RETURN(target, WithLipsApart(std::move(target), expected, link.stop()));
  FaceLink face{{std::move(source), Visage(std::move(target))}, {}, {}};
  Visage& visage = face.visages[kTarget];
  for (uint32_t k = 0; k < expected.size(); ++k) {
    const Organ& own = face.visages[kSource].organs()[k];
    const auto has_match = [&](uint32_t i) { return link.HasMatch(kSource, i); };
    const std::optional<Aperture> partner =
        PartnerOf(visage.anatomy(), visage.organs(), expected[k]);
    if (!partner.has_value() || !HasBanksApart(*partner)) {
      if (std::ranges::any_of(own.aperture.Vertices(), has_match)) face.missing.push_back(k);
      continue;
    }
    visage.Add(visage.OrganAt(own.kind, *partner));
    const Organ& found = visage.organs().back();
    const bool by_balls = own.ball() != nullptr && found.ball() != nullptr;
    Eigen::Affine3d frame(expected[k].linear);
    frame.translation() = by_balls ? found.ball()->centre - frame * own.ball()->centre
                                   : partner->centre - frame * own.aperture.centre;
    face.pairs.push_back({{k, static_cast<uint32_t>(face.pairs.size())},
                          frame,
                          expected[k].DistanceTo(partner->centre)});
  }
  return face;
}

FaceLink FaceLink::OntoItself(const Visage& source, const SurfaceMotion& motion) {
  Anatomy anatomy = source.anatomy();
  anatomy.sheet.Move(motion.places);
  anatomy.index = TriangleIndex(motion.places, anatomy.sheet.faces);
  FaceLink face{{source, Visage(std::move(anatomy))}, {}, {}};
  Visage& moved = face.visages[kTarget];
  for (uint32_t k = 0; k < source.organs().size(); ++k) {
    Organ organ = source.organs()[k];
    const Eigen::Affine3d frame(LinearAround(motion, source, organ.aperture));
    Aperture& aperture = organ.aperture;
    aperture.rim.box = moved.sheet().BoxOf(aperture.Vertices());
    if (aperture.rim.ball.has_value())
      aperture.rim.ball = BallOf(moved.sheet(), aperture.rim.ball->part);
    aperture.centre = aperture.Midline(motion.places)[Aperture::kMiddle];
    aperture.width *= frame.linear().col(0).norm();
    aperture.out = (frame * aperture.out).normalized();
    aperture.up = (frame * aperture.up).normalized();
    moved.Add(std::move(organ));
    face.pairs.push_back({{k, k}, frame});
  }
  return face;
}

}  // namespace smoothmap
