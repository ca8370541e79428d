#include "transfer/face/like_pieces.h"

#include <algorithm>

namespace smoothmap {
namespace {

// A loose part near an organ, in widths of the target's aperture.
struct Piece {
  uint32_t part;
  Eigen::AlignedBox3d box;
  int carrier;              // -1 outside the organ
  bool is_foremost = true;  // of those on it, as teeth are and a tongue is not
};

// The largest first.
std::vector<Piece> PiecesOf(const FacePlan& plan, size_t pair, size_t side) {
  constexpr size_t kMost = 64;
  const OrganPair& organs = plan.face.pairs[pair];
  const Visage& visage = plan.face.visages[side];
  const Sheet& sheet = visage.sheet();
  const Aperture& aperture = plan.face.organ(kTarget, organs).aperture;
  std::vector<double> lower(sheet.part_areas.size(), 0);
  for (const Interior::Member& member : plan.insides[pair].interiors[side].members())
    lower[sheet.part[member.vertex]] += member.lower * sheet.mass[member.vertex];
  std::vector<Piece> pieces;
  for (uint32_t part = 0; part < lower.size(); ++part) {
    const bool is_inside = std::ranges::binary_search(plan.face.organ(side, organs).contents, part);
    const double share = lower[part] / sheet.part_areas[part];
    // Gums that are on both jaws have no like.
    if (is_inside ? std::abs(share - 0.5) < 0.45 : visage.RoleOf(part) != Visage::Role::kLoose)
      continue;
    Piece piece{part, {}, is_inside ? static_cast<int>(std::lround(share)) : -1};
    for (const uint32_t i : sheet.part_vertices[part])
      piece.box.extend(
          aperture.Local(side == kSource ? organs.frame * sheet.positions[i] : sheet.positions[i]));
    if (piece.box.center().norm() < 1.5 && piece.box.sizes().maxCoeff() < 3)
      pieces.push_back(piece);
  }
  std::ranges::stable_sort(pieces, std::greater(),
                           [](const Piece& piece) { return piece.box.diagonal().norm(); });
  pieces.resize(std::min(pieces.size(), kMost));
  for (Piece& piece : pieces) {
    piece.is_foremost =
        piece.carrier < 0 || std::ranges::none_of(pieces, [&](const Piece& other) {
          return other.carrier == piece.carrier && other.box.max().z() > piece.box.max().z() + 0.03;
        });
  }
  return pieces;
}

// Above 1, they are not alike.
double Unlikeness(const Piece& a, const Piece& b) {
  if (a.carrier != b.carrier || a.is_foremost != b.is_foremost) return INFINITY;
  const Vec3 ratios = ((a.box.sizes().array() + 0.05) / (b.box.sizes().array() + 0.05)).log().abs();
  const double reach = std::min(a.box.diagonal().norm(), b.box.diagonal().norm()) / 2;
  return std::max({ratios.x() / std::log(1.5), ratios.tail<2>().maxCoeff() / std::log(3),
                   (a.box.center() - b.box.center()).norm() / reach});
}

LikePiece Laid(const FaceLink& face, const OrganPair& pair, const Both<Piece>& pieces) {
  const Anatomy& source = face.visages[kSource].anatomy();
  const Sheet& target = face.sheet(kTarget);
  const Vec3 from = target.BoxOf(target.part_vertices[pieces[kTarget].part]).center();
  const Vec3 to = source.sheet.BoxOf(source.sheet.part_vertices[pieces[kSource].part]).center();
  const Eigen::Matrix3d back = InverseOrIdentity(pair.frame).linear() *
                               pieces[kSource].box.diagonal().norm() /
                               pieces[kTarget].box.diagonal().norm();
  LikePiece like{pieces[kTarget].part, pair.frame.linear(), {}};
  const auto is_on_it = [&](uint32_t f) { return source.sheet.PartOf(f) == pieces[kSource].part; };
  const double reach = 10 * face.organ(kSource, pair).aperture.width;
  for (const uint32_t j : target.part_vertices[like.part])
    like.points.push_back(
        source.index.Closest(to + back * (target.positions[j] - from), reach, is_on_it)
            .value_or(FacePoint()));
  return like;
}

}  // namespace

std::vector<LikePiece> LikePiecesOf(const FacePlan& plan, const StopCheck& stop) {
  std::vector<LikePiece> likes;
  for (size_t pair = 0; pair < plan.face.pairs.size(); ++pair) {
    const Both<std::vector<Piece>> pieces = {PiecesOf(plan, pair, kSource),
                                             PiecesOf(plan, pair, kTarget)};
    const auto likest = [&](size_t side, const Piece& other) {
      return std::ranges::min(pieces[side], {},
                              [&](const Piece& own) { return Unlikeness(own, other); });
    };
    for (const Piece& own : pieces[kTarget]) {
      if (pieces[kSource].empty() || Stopped(stop)) break;
      const Piece like = likest(kSource, own);
      if (Unlikeness(like, own) < 1 && likest(kTarget, like).part == own.part &&
          std::ranges::count(likes, own.part, &LikePiece::part) == 0)
        likes.push_back(Laid(plan.face, plan.face.pairs[pair], {like, own}));
    }
  }
  return likes;
}

}  // namespace smoothmap
