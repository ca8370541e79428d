#include "transfer/wrap/face_wrap.h"

#include <algorithm>

#include "transfer/face/contact.h"
#include "transfer/face/interior.h"
#include "transfer/face/meeting.h"
#include "transfer/face/roots.h"
#include "transfer/morphs/morphs.h"

namespace smoothmap {
namespace {

const Both<Eigen::Affine3d> kAtRest = {Eigen::Affine3d::Identity(), Eigen::Affine3d::Identity()};

Vec3 MiddleOf(const Aperture& aperture, size_t bank, std::span<const Vec3> positions) {
  return Blurred(aperture.banks[bank].Sample(positions), 8)[Aperture::kMiddle];
}

constexpr double kLeastChange = 0.08;  // of an aperture's height, in widths

// A scan has holes wherever it saw nothing. A rim with a lining or a ball, that is just where the
// fit has the source's, is no such hole.
bool OpensOtherwise(const FaceLink& face, const OrganPair& pair, std::span<const Vec3> places) {
  const Aperture& own = face.organ(kSource, pair).aperture;
  const Organ& goal = face.organ(kTarget, pair);
  const Sheet& sheet = face.sheet(kTarget);
  const std::vector<uint32_t>& edges = goal.aperture.rim.half_edges;
  const size_t open =
      std::ranges::count_if(edges, [&](uint32_t h) { return sheet.twins[h] == kNone; });
  const Aperture::ByStation<Vec3> laid = own.Midline(places);
  const double length = (laid.back() - laid.front()).norm();
  const Aperture::ByStation<Vec3> wanted = goal.aperture.Midline(sheet.positions);
  if ((4 * open > edges.size() && goal.contents.empty() && goal.lining.size() < edges.size()) ||
      std::max((laid.front() - wanted.front()).norm(), (laid.back() - wanted.back()).norm()) >
          0.35 * length)
    return false;
  const Vec3 gap = MiddleOf(own, kUpper, places) - MiddleOf(own, kLower, places);
  const Vec3 wanted_gap = MiddleOf(goal.aperture, kUpper, sheet.positions) -
                          MiddleOf(goal.aperture, kLower, sheet.positions);
  return std::abs((gap - wanted_gap).dot(goal.aperture.up)) > kLeastChange * goal.aperture.width;
}

// The upper jaw goes with the upper lip, and the lower swings on its hinge to the lower lip.
Status LayJaws(const Visage& source, const Organ& organ, const StopCheck& stop,
               SurfaceMotion& motion) {
  const Sheet& sheet = source.sheet();
  const Aperture& mouth = organ.aperture;
  Eigen::Affine3d frame(LinearAround(motion, source, mouth));
  frame.translation() =
      MiddleOf(mouth, kUpper, motion.places) - frame * MiddleOf(mouth, kUpper, sheet.positions);
  const Eigen::Affine3d back = InverseOrIdentity(frame);
  std::vector<Vec3> offsets(sheet.size());
  for (size_t i = 0; i < offsets.size(); ++i)
    offsets[i] = back * motion.places[i] - sheet.positions[i];
  const Vec3 hinge = mouth.centre + mouth.width * (0.9 * mouth.up - 1.5 * mouth.out);
  const Vec3 lip = MiddleOf(mouth, kLower, sheet.positions);
  const Vec3 dropped = lip + MiddleOf(mouth, kLower, offsets);
  if (std::abs((dropped - lip).dot(mouth.up)) < kLeastChange * mouth.width) return OkStatus();
  SM_ASSIGN_OR_RETURN(const Interior interior, Interior::Of(source, organ, stop));
  const Eigen::Affine3d swing = Eigen::Translation3d(dropped) *
                                ShortestTurn(lip - hinge, dropped - hinge) *
                                Eigen::Translation3d(-lip);
  interior.Fill(sheet, {Eigen::Affine3d::Identity(), swing}, offsets);
  for (const auto& [i, lower, softness] : interior.members()) {
    motion.places[i] = frame * (sheet.positions[i] + offsets[i]);
    motion.similarities[i] =
        frame.linear() * ((1 - lower) * Eigen::Matrix3d::Identity() + lower * swing.linear());
  }
  return OkStatus();
}

// Sinks an eyeball until it is behind the target's skin, which has closed over it.
void SinkBall(const FaceLink& face, const OrganPair& pair, std::vector<Vec3>& places) {
  const Sheet& sheet = face.sheet(kSource);
  const Visage& target = face.visages[kTarget];
  const Aperture& eye = face.organ(kTarget, pair).aperture;
  const std::vector<uint32_t>& contents = face.organ(kSource, pair).contents;
  double depth = 0;
  for (const uint32_t part : contents) {
    for (const uint32_t i : sheet.part_vertices[part]) {
      const auto hit = target.anatomy().index.Cast(places[i] + eye.width * eye.out, -eye.out,
                                                   [&](uint32_t f) { return target.IsSkin(f); });
      if (hit.has_value() && hit->length < 1.3 * eye.width)
        depth = std::max(depth, hit->length - 0.97 * eye.width);
    }
  }
  for (const uint32_t part : contents) {
    for (const uint32_t i : sheet.part_vertices[part]) places[i] -= depth * eye.out;
  }
}

void FollowRoots(const Sheet& sheet, std::span<const Rooted> rooted, std::vector<Vec3>& shifts) {
  for (const Rooted& own : rooted)
    shifts[own.vertex] = Blend<Vec3>(shifts, sheet.faces[own.root.face], own.root.weights);
}

// Adds offsets of the flat view to a morph target, in the meshes that have it.
void AddTo(const MorphName& morph, std::span<const Vec3> offsets, Asset& asset, const Pose& pose) {
  for (const auto& [place, t] : morph.targets) {
    const Instance& instance = asset.instances[place];
    Geometry& geometry = asset.GeometryOf(instance);
    const std::span<const Vec3> own =
        offsets.subspan(instance.first_vertex, geometry.vertex_count());
    if (std::ranges::all_of(own, [](const Vec3& offset) { return offset.isZero(0); })) continue;
    const Placement placement(asset.scene, pose, instance.node, geometry.skin);
    SparseRows& rows = geometry.targets[t][kPositions];
    SparseRows sums;
    for (uint32_t i = 0; i < own.size(); ++i) {
      const Vec3 added =
          own[i].isZero(0) ? own[i] : InverseOrIdentity(placement.At(i)).linear() * own[i];
      sums.AddOffset(i, rows.OffsetOf(i) + added);
      Vec3::Map(&geometry.positions[3 * size_t{i}]) -= morph.weight * added;
    }
    rows = std::move(sums);
  }
}

Status LayRims(const Correspondence& link, const FaceLink& face, SurfaceMotion& motion) {
  std::vector<OrganPair> pairs;
  std::ranges::copy_if(face.pairs, std::back_inserter(pairs), [&](const OrganPair& pair) {
    return OpensOtherwise(face, pair, motion.places);
  });
  if (pairs.empty()) return OkStatus();
  const Visage& source = face.visages[kSource];
  const Sheet& sheet = source.sheet();
  SM_ASSIGN_OR_RETURN(const std::vector<SkinLanding> landings,
                      MeetAtRims(link, face, pairs, kSource));
  std::vector<Vec3> shifts(sheet.size(), Vec3::Zero());
  std::vector<uint32_t> band;
  for (const SkinLanding& landing : landings) {
    if (landing.role == SkinLanding::kBeyond) continue;
    shifts[landing.vertex] = face.visages[kTarget].anatomy().index.PositionOf(landing.point) -
                             motion.places[landing.vertex];
    if (landing.role == SkinLanding::kBand) band.push_back(landing.vertex);
  }
  // The shifts are smoothed, and not the places, so that the fit's detail stays.
  SM_ASSIGN_OR_RETURN(const Membrane smoother,
                      Membrane::Of(sheet, std::move(band), link.stop(),
                                   0.06 * face.organ(kSource, pairs[0]).aperture.width));
  smoother.Relax(shifts);
  SM_ASSIGN_OR_RETURN(const std::vector<Rooted> rooted, RootsOf(source, link.stop()));
  FollowRoots(sheet, rooted, shifts);
  for (const OrganPair& pair : pairs) {
    SM_ASSIGN_OR_RETURN(const Interior interior,
                        Interior::Of(source, face.organ(kSource, pair), link.stop()));
    interior.Fill(sheet, kAtRest, shifts);
  }
  for (size_t i = 0; i < shifts.size(); ++i) motion.places[i] += shifts[i];
  for (const OrganPair& pair : pairs) {
    const Organ& goal = face.organ(kTarget, pair);
    if (goal.kind == Organ::kEye && goal.contents.empty()) SinkBall(face, pair, motion.places);
  }
  return OkStatus();
}

}  // namespace

Status LayOrgans(const Correspondence& link, const FaceLink& face, SurfaceMotion& motion) {
  const Visage& source = face.visages[kSource];
  const std::vector<Vec3> fitted = motion.places;
  SM_RETURN_IF_ERROR(LayRims(link, face, motion));
  for (const Organ& organ : source.organs()) {
    if (organ.kind == Organ::kMouth)
      SM_RETURN_IF_ERROR(LayJaws(source, organ, link.stop(), motion));
  }
  for (size_t i = 0; i < fitted.size(); ++i) {
    const uint32_t weld = source.sheet().weld[i];
    if (motion.places[weld] == fitted[weld]) continue;
    motion.places[i] = motion.places[weld];
    motion.similarities[i] = motion.similarities[weld];
  }
  return OkStatus();
}

Status KeepContacts(const Visage& source, const SurfaceMotion& motion,
                    std::span<const SparseRows> shapes, const StopCheck& stop, Asset& wrapped) {
  if (shapes.empty()) return OkStatus();
  const FaceLink face = FaceLink::OntoItself(source, motion);
  const Visage& moved = face.visages[kTarget];
  const Sheet& sheet = moved.sheet();
  SM_ASSIGN_OR_RETURN(const std::vector<Rooted> rooted, RootsOf(moved, stop));
  std::vector<Contact> contacts;
  std::vector<Interior> interiors;
  for (const OrganPair& pair : face.pairs) {
    const auto height = [&](size_t side) {
      return face.organ(side, pair).aperture.Height(face.sheet(side).positions);
    };
    if (std::abs(height(kSource) - height(kTarget)) < 0.01)
      continue;  // the artist's shapes still fit
    SM_ASSIGN_OR_RETURN(Contact contact, Contact::Of(face, pair, stop));
    contacts.push_back(std::move(contact));
    SM_ASSIGN_OR_RETURN(interiors.emplace_back(),
                        Interior::Of(moved, face.organ(kTarget, pair), stop));
  }
  const std::vector<MorphName> morphs = ShownMorphs(wrapped);
  const Pose pose(wrapped.scene);
  for (size_t m = 0; m < shapes.size(); ++m) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    std::vector<Vec3> given(sheet.size(), Vec3::Zero());
    std::vector<Vec3> plain = given;
    for (size_t row = 0; row < shapes[m].size(); ++row) {
      const uint32_t i = shapes[m].vertices[row];
      given[i] = shapes[m].Offset(row);
      plain[i] = motion.similarities[i] * given[i];
    }
    std::vector<Vec3> mends = plain;
    for (const Contact& contact : contacts) {
      if (contact.Keep(given, mends) > Contact::kBlink) contact.ClearTheBall(Vec3::Zero(), mends);
    }
    if (mends == plain) continue;
    for (size_t i = 0; i < mends.size(); ++i) mends[i] -= plain[i];
    for (const Interior& interior : interiors) interior.Fill(sheet, kAtRest, mends);
    FollowRoots(sheet, rooted, mends);
    for (size_t i = 0; i < mends.size(); ++i) mends[i] = mends[sheet.weld[i]];
    AddTo(morphs[m], mends, wrapped, pose);
  }
  return OkStatus();
}

}  // namespace smoothmap
