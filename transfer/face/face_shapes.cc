#include "transfer/face/face_shapes.h"

#include <algorithm>

namespace smoothmap {
namespace {

// A painted iris slides where a ball turns.
Eigen::Affine3d TurnOfABall(const Ball& ball, const Aperture& eye,
                            const Both<Eigen::Affine3d>& carriers) {
  const Vec3 front = ball.centre + ball.radius * (eye.centre - ball.centre).normalized();
  const Vec3 slid = InverseOrIdentity(carriers[kUpper]) * carriers[kLower] * front;
  const Eigen::Translation3d centre(ball.centre);
  return carriers[kUpper] * centre *
         Eigen::Affine3d(ShortestTurn(front - ball.centre, slid - ball.centre)) * centre.inverse();
}

}  // namespace

FaceShapes::FaceShapes(const Correspondence& link, const FacePlan& plan)
    : link_(link),
      plan_(plan),
      vertices_(plan.Vertices()),
      likes_(LikePiecesOf(plan, link.stop())) {
  for (const size_t side : {kSource, kTarget})
    offsets_[side].assign(plan.face.sheet(side).size(), Vec3::Zero());
}

StatusOr<FaceShapes> FaceShapes::Of(const Correspondence& link, const FacePlan& plan) {
  FaceShapes shapes(link, plan);
  for (const OrganPair& pair : plan.face.pairs) {
    SM_ASSIGN_OR_RETURN(Contact contact, Contact::Of(plan.face, pair, link.stop()));
    shapes.contacts_.push_back(std::move(contact));
  }
  std::vector<uint32_t> lashes;
  double width = 0;
  for (const Rooted& rooted : plan.rooted) {
    if (rooted.eye == kNone) continue;
    lashes.push_back(rooted.vertex);
    width = plan.face.visages[kTarget].organs()[rooted.eye].aperture.width;
  }
  SM_ASSIGN_OR_RETURN(shapes.lashes_, Membrane::Of(plan.face.sheet(kTarget), std::move(lashes),
                                                   link.stop(), 0.04 * width));
  return shapes;
}

Eigen::Affine3d FaceShapes::MoveOrgan(size_t pair) {
  const FaceLink& face = plan_.face;
  const Organ& organ = face.organ(kTarget, face.pairs[pair]);
  const Eigen::Affine3d& frame = face.pairs[pair].frame;
  Both<Eigen::Affine3d> carriers =
      plan_.insides[pair].carriers.Fit(face.sheet(kSource), offsets_[kSource]);
  for (Eigen::Affine3d& carrier : carriers) {
    if (!carrier.matrix().isIdentity(0)) carrier = frame * carrier * InverseOrIdentity(frame);
  }
  contacts_[pair].Even(offsets_[kSource], link_.motion().similarities, offsets_[kTarget]);
  const double closure = contacts_[pair].Keep(offsets_[kSource], offsets_[kTarget]);
  if (organ.kind == Organ::kEye && closure > Contact::kBlink) {
    carriers[kLower] = carriers[kUpper];
    is_a_blink_ = true;
  }
  const Ball* const ball = organ.ball();
  if (ball != nullptr && face.organ(kSource, face.pairs[pair]).ball() == nullptr)
    carriers[kLower] = TurnOfABall(*ball, organ.aperture, carriers);
  const Vec3 pivot = ball != nullptr ? ball->centre : organ.aperture.centre;
  const Vec3 shift = carriers[ball != nullptr ? kLower : kUpper] * pivot - pivot;
  contacts_[pair].ClearTheBall(shift, offsets_[kTarget]);
  if (closure > Contact::kShut && contacts_[pair].ShowsTheBall(shift, offsets_[kTarget]))
    has_left_an_eye_open_ = true;
  plan_.insides[pair].interiors[kTarget].Fill(face.sheet(kTarget), carriers, offsets_[kTarget]);
  return carriers[kUpper];
}

// A lash also turns as its lid rolls over the ball.
void FaceShapes::MoveRooted(std::span<const Eigen::Affine3d> skulls) {
  const Visage& visage = plan_.face.visages[kTarget];
  const Sheet& sheet = visage.sheet();
  std::vector<Vec3>& offsets = offsets_[kTarget];
  for (const auto& [vertex, root, eye] : plan_.rooted) {
    offsets[vertex] = Blend<Vec3>(offsets, sheet.faces[root.face], root.weights);
    const Ball* ball = eye == kNone ? nullptr : visage.organs()[eye].ball();
    if (ball == nullptr || offsets[vertex].isZero(0)) continue;
    const Vec3 rest = Blend<Vec3>(sheet.positions, sheet.faces[root.face], root.weights);
    const Eigen::Matrix3d turn =
        ShortestTurn(rest - ball->centre, rest + offsets[vertex] - skulls[eye] * ball->centre);
    offsets[vertex] += (turn - Eigen::Matrix3d::Identity()) * (sheet.positions[vertex] - rest);
  }
  lashes_.Relax(offsets);
}

// A tongue that is put out, a pupil that widens, or a brow that moves over still skin.
void FaceShapes::KeepOwnMotions() {
  const Sheet& source = plan_.face.sheet(kSource);
  const Sheet& sheet = plan_.face.sheet(kTarget);
  double least = INFINITY;
  for (const Organ& organ : plan_.face.visages[kTarget].organs())
    least = std::min(least, 0.04 * organ.aperture.width);
  for (const auto& [part, linear, points] : likes_) {
    const std::span<const uint32_t> vertices = sheet.part_vertices[part];
    std::vector<Vec3> own;
    double longest = 0;
    double planned = 0;
    for (size_t k = 0; k < points.size(); ++k) {
      own.emplace_back(
          linear * Blend<Vec3>(offsets_[kSource], source.faces[points[k].face], points[k].weights));
      longest = std::max(longest, own[k].norm());
      planned = std::max(planned, offsets_[kTarget][vertices[k]].norm());
    }
    for (size_t k = 0; k < own.size() && longest > std::max(least, 2 * planned); ++k)
      offsets_[kTarget][vertices[k]] = own[k];
  }
}

SparseRows FaceShapes::Mend(const SparseRows& shape, const SparseRows& plain) {
  const Sheet& source = plan_.face.sheet(kSource);
  const Sheet& target = plan_.face.sheet(kTarget);
  is_a_blink_ = has_left_an_eye_open_ = false;
  const auto is_in_the_face = [&](uint32_t i) {
    return std::ranges::any_of(plan_.face.visages[kSource].organs(), [&](const Organ& organ) {
      return (source.positions[i] - organ.aperture.centre).norm() < 4 * organ.aperture.width;
    });
  };
  if (std::ranges::none_of(shape.vertices, is_in_the_face)) return plain;
  auto& [given, offsets] = offsets_;
  for (size_t row = 0; row < shape.size(); ++row) given[shape.vertices[row]] = shape.Offset(row);
  for (size_t row = 0; row < plain.size(); ++row) offsets[plain.vertices[row]] = plain.Offset(row);
  for (const auto& [vertex, role, point, nearness] : plan_.skin) {
    Vec3 pulled = Vec3::Zero();
    for (size_t c = 0; c < 3; ++c) {
      const uint32_t i = source.faces[point.face][c];
      pulled += point.weights[c] * (link_.motion().similarities[i] * given[i]);
    }
    offsets[vertex] += nearness * (pulled - offsets[vertex]);
  }
  std::vector<Eigen::Affine3d> skulls;
  for (size_t pair = 0; pair < contacts_.size(); ++pair) skulls.push_back(MoveOrgan(pair));
  MoveRooted(skulls);
  if (!is_a_blink_) KeepOwnMotions();

  // What is too small to see is left out, so that a shape stays sparse.
  const double least = 2e-4 * plan_.face.organ(kTarget, plan_.face.pairs[0]).aperture.width;
  for (const uint32_t i : vertices_) {
    offsets[i] = offsets[target.weld[i]];
    if (offsets[i].norm() < least) offsets[i].setZero();
  }
  std::vector<uint32_t> moved;
  std::ranges::set_union(vertices_, plain.vertices, std::back_inserter(moved));
  SparseRows mended;
  for (const uint32_t i : moved) mended.AddOffset(i, offsets[i]);
  for (std::vector<Vec3>& used : offsets_) std::ranges::fill(used, Vec3::Zero());
  return mended;
}

}  // namespace smoothmap
