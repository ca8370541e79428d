#include "transfer/morphs/shape_check.h"

#include <algorithm>

#include "asset/scene/notes.h"

namespace smoothmap {

ShapeCheck::ShapeCheck(const Correspondence& link, const Details& details)
    : link_(link), details_(details), is_shown_(link.mesh(kTarget).vertex_count(), true) {
  for (const size_t side : {kSource, kTarget}) {
    const std::vector<uint32_t>& corners = link.mesh(side).triangles;
    triangles_around_[side] =
        IndexLists::Collect(link.mesh(side).vertex_count(), [&](const auto& add) {
          for (size_t c = 0; c < corners.size(); ++c) add(corners[c], c / 3);
        });
  }
  worst_.resize(link.mesh(kSource).vertex_count());
  rows_.assign(std::max(worst_.size(), is_shown_.size()), kNone);
  for (size_t j = 0; j < is_shown_.size(); ++j)
    origins_.push_back(link.Corners(kSource, link.Point(kTarget, j).face));
  if (!details.plan.has_value()) return;
  const FaceLink& face = details.plan->face;
  for (const SkinLanding& landing : details.plan->skin)
    origins_[landing.vertex] = face.sheet(kSource).given_corners[landing.point.face];
  is_planned_.resize(is_shown_.size(), false);
  for (const uint32_t j : details.plan->Vertices()) is_planned_[j] = true;
  const Visage& visage = face.visages[kTarget];
  const Sheet& sheet = visage.sheet();
  for (size_t j = 0; j < is_shown_.size(); ++j) {
    origins_[j] = origins_[sheet.weld[j]];
    is_shown_[j] = std::ranges::any_of(sheet.faces_around[sheet.weld[j]], [&](uint32_t f) {
      return visage.anatomy().patch[f] != kNone && (visage.organs().empty() || visage.IsSkin(f));
    });
  }
}

template <typename Visit>
void ShapeCheck::ForStrains(size_t side, const SparseRows& shape, const Visit& visit) {
  for (uint32_t row = 0; row < shape.size(); ++row) rows_[shape.vertices[row]] = row;
  for (const uint32_t vertex : shape.vertices) {
    for (const uint32_t triangle : triangles_around_[side][vertex]) {
      const Face corners = link_.Corners(side, triangle);
      if (*std::ranges::find_if(corners, [&](uint32_t i) { return rows_[i] != kNone; }) != vertex)
        continue;
      std::array<Vec3, 3> places;
      for (size_t c = 0; c < 3; ++c) places[c] = link_.Position(side, corners[c]);
      const Vec3 before = AreaNormal(places, {0, 1, 2});
      for (size_t c = 0; c < 3; ++c) {
        if (rows_[corners[c]] != kNone) places[c] += shape.Offset(rows_[corners[c]]);
      }
      const Vec3 after = AreaNormal(places, {0, 1, 2});
      if (before.isZero(0) || after.isZero(0)) continue;
      visit(corners, before.norm() / 2,
            Strain{static_cast<float>(after.norm() / before.norm()),
                   static_cast<float>(before.normalized().dot(after.normalized()))});
    }
  }
  for (const uint32_t vertex : shape.vertices) rows_[vertex] = kNone;
}

void ShapeCheck::LookAtTriangles(const std::string& name, const SparseRows& given,
                                 const SparseRows& carried) {
  constexpr double kMostTorn = 0.25;  // of the area that moves
  constexpr double kMostCrumpled = 0.08;
  const auto take = [](Strain& sum, const Strain& strain) {
    sum = {std::max(sum.growth, strain.growth), std::min(sum.cosine, strain.cosine)};
  };
  std::vector<uint32_t> strained;
  ForStrains(kSource, given, [&](const Face& corners, double /*area*/, const Strain& strain) {
    for (const uint32_t i : corners) take(worst_[i], strain);
    strained.insert(strained.end(), corners.begin(), corners.end());
  });
  double longest = 0;
  for (size_t row = 0; row < carried.size(); ++row)
    longest = std::max(longest, carried.Offset(row).norm());
  double moved = 0;
  double torn = 0;
  double crumpled = 0;
  ForStrains(kTarget, carried, [&](const Face& corners, double area, const Strain& strain) {
    if (!std::ranges::all_of(corners, [&](uint32_t j) { return is_shown_[j]; })) return;
    const uint32_t row = rows_[corners[0]];
    moved += row == kNone ? 0 : area * std::min(4 * carried.Offset(row).norm() / longest, 1.0);
    if (strain.growth < 3 && strain.cosine > 0) return;
    Strain allowed;
    for (const uint32_t j : corners) {
      for (const uint32_t i : origins_[j]) take(allowed, worst_[i]);
    }
    torn += area * std::max(strain.growth - 3 * std::max(allowed.growth, 1.0F), 0.0F);
    crumpled += strain.cosine < 0 && allowed.cosine > 0.5 ? area : 0;
  });
  for (const uint32_t i : strained) worst_[i] = {};
  if (torn > kMostTorn * moved) names_[Fault::kTorn].push_back(name);
  if (crumpled > kMostCrumpled * moved) names_[Fault::kCrumpled].push_back(name);
}

void ShapeCheck::Look(const std::string& name, const SparseRows& given, const SparseRows& carried) {
  if (details_.copy.has_value() || link_.mesh(kSource).triangles.empty()) return;
  if (details_.plan.has_value()) {
    const FaceLink& face = details_.plan->face;
    double balance = 0;
    for (size_t row = 0; row < carried.size(); ++row) {
      const uint32_t j = carried.vertices[row];
      balance += (is_planned_[j] ? 1 : -4) * face.sheet(kTarget).mass[j] *
                 carried.Offset(row).squaredNorm();
    }
    keeps_to_the_face_ = keeps_to_the_face_ && balance >= 0;
    for (const uint32_t k : face.missing) {
      const Organ& organ = face.visages[kSource].organs()[k];
      const double parting = PartingBy(given, organ.aperture);
      const bool is_eye = organ.kind == Organ::kEye;
      if (is_eye ? -parting < 0.5 * organ.aperture.Height(face.sheet(kSource).positions)
                 : parting < 0.1)
        continue;
      names_[is_eye ? Fault::kNoEye : Fault::kNoMouth].push_back(name);
      return;
    }
  }
  LookAtTriangles(name, given, carried);
}

bool ShapeCheck::AreSafeFromTheMap() const {
  constexpr double kNear = 0.3;
  if (!details_.plan.has_value()) return details_.copy.has_value();
  const FaceLink& face = details_.plan->face;
  return (keeps_to_the_face_ || (details_.close_up != nullptr && details_.close_up->is_alone)) &&
         names_.empty() && face.missing.empty() && face.pairs.size() > 1 &&
         std::ranges::all_of(face.pairs, [](const OrganPair& pair) { return pair.miss < kNear; });
}

std::vector<std::string> ShapeCheck::Messages() const {
  static constexpr std::array kWhy = {
      "cannot open the target's mouth: no lips that part were found where the source's land. They "
      "may be one surface, which is then stretched; if not, give landmarks on them",
      "cannot shut the target's eye: no lids that can cover it were found where the source's land. "
      "The eye may be painted, or one surface with them; if not, give landmarks at its corners",
      "tear the target's surface far more than the source's; give landmarks where they act",
      "crumple the target's surface where they leave the source's smooth; give landmarks where "
      "they act"};
  std::vector<std::string> messages;
  for (const auto& [fault, names] : names_)
    messages.push_back(
        fmt::format("the shapes {} {}", Listed(names), kWhy[static_cast<size_t>(fault)]));
  return messages;
}

}  // namespace smoothmap
