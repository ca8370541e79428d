#include "transfer/rig/loose_parts.h"

#include <algorithm>
#include <map>

#include "transfer/rig/bones.h"

namespace smoothmap {
namespace {

std::array<Vec3, 3> CornerPlaces(const Correspondence& link, size_t side, size_t face) {
  const auto [a, b, c] = link.Corners(side, face);
  return {link.Position(side, a), link.Position(side, b), link.Position(side, c)};
}

struct LooseParts {
  IndexLists faces;
  std::vector<double> shares;  // of the outer area

  LooseParts(const Correspondence& link, size_t side) {
    const RepairedMesh& mesh = link.repaired(side);
    if (mesh.component.empty()) return;
    faces = IndexLists::Collect(std::ranges::max(mesh.component) + size_t{1}, [&](const auto& add) {
      for (uint32_t f = 0; f < link.mesh(side).triangle_count(); ++f)
        add(mesh.component[link.Corners(side, f)[0]], f);
    });
    shares.assign(faces.size(), 0);
    for (size_t part = 0; part < shares.size(); ++part) {
      for (const uint32_t f : faces[part])
        shares[part] += FaceArea(CornerPlaces(link, side, f), {0, 1, 2});
      shares[part] /= mesh.surface.scale * mesh.surface.scale;
    }
  }
};

using Shares = std::map<uint32_t, double>;

std::pair<uint32_t, double> Greatest(const Shares& shares) {
  return *std::ranges::max_element(shares, {}, &Shares::value_type::second);
}

class Stiffener {
 public:
  Stiffener(const Correspondence& link, const RigFit& fit, const Figure& figure,
            std::span<const SkinWeights> weights)
      : link_(link),
        fit_(fit),
        figure_(figure),
        weights_(weights),
        joints_(fit.NewJoints()),
        bones_(joints_),
        source_parts_(link, kSource) {}

  // The weights that all of a part should have, if any.
  std::optional<SkinWeights> WeightsOf(std::span<const uint32_t> faces, double share) const {
    constexpr double kSmall = 0.06;  // of the root of the outer area
    constexpr double kAlone = 0.85;
    constexpr double kMostly = 0.7;
    constexpr double kBeside = 0.7;
    if (HasItsLike(faces, share)) return std::nullopt;
    Shares joints;
    Vec3 aside = Vec3::Zero();  // it cancels if the part goes around its bones
    Eigen::AlignedBox3d box;
    ForCorners(faces, [&](uint32_t vertex, double own) {
      for (const auto& [joint, weight] : weights_[vertex]) joints[joint] += own * weight;
      aside += own * FromBones(vertex);
      box.extend(link_.Position(kTarget, vertex));
    });
    if (const uint32_t skull = SkullUnder(faces); skull != kNone) return SkinWeights{{{skull, 1}}};
    const auto [joint, most] = Greatest(joints);
    if (most > kAlone || ((most > kMostly || aside.norm() > kBeside) && IsClosed(faces)))
      return SkinWeights{{{joint, 1}}};
    if (box.diagonal().norm() > kSmall * link_.repaired(kTarget).surface.scale) return std::nullopt;
    std::vector<Influence> influences;
    for (const auto& [own, weight] : joints)
      influences.push_back({own, static_cast<float>(weight)});
    return StrongestFour(std::move(influences));
  }

 private:
  // With each corner's share of the area.
  template <typename Visit>
  void ForCorners(std::span<const uint32_t> faces, const Visit& visit) const {
    const auto area_of = [&](uint32_t f) {
      return FaceArea(CornerPlaces(link_, kTarget, f), {0, 1, 2});
    };
    double total = 0;
    for (const uint32_t f : faces) total += 3 * area_of(f);
    for (const uint32_t f : faces) {
      const double share = area_of(f) / total;
      for (const uint32_t vertex : link_.Corners(kTarget, f)) visit(vertex, share);
    }
  }

  Vec3 FromBones(uint32_t vertex) const {
    return bones_.Offset(weights_[vertex][0].joint, link_.Position(kTarget, vertex)).normalized();
  }

  bool HasItsLike(std::span<const uint32_t> faces, double share) const {
    if (source_parts_.shares.empty()) return false;
    Shares parts;
    ForCorners(faces, [&](uint32_t vertex, double own) {
      const uint32_t image = link_.Corners(kSource, link_.Point(kTarget, vertex).face)[0];
      parts[link_.repaired(kSource).component[image]] += own;
    });
    const auto [like, most] = Greatest(parts);
    return most > 0.8 && std::abs(std::log(source_parts_.shares[like] / share)) < std::log(1.5);
  }

  // Whether each edge has another in its place.
  bool IsClosed(std::span<const uint32_t> faces) const {
    const auto name_of = [](const Vec3& place) {
      size_t name = 0;
      for (const double value : place) name = 31 * name + std::hash<double>()(value);
      return name;
    };
    size_t unpaired = 0;
    for (const uint32_t f : faces) {
      const std::array<Vec3, 3> corners = CornerPlaces(link_, kTarget, f);
      for (size_t c = 0; c < 3; ++c)
        unpaired ^= name_of(corners[c]) * name_of(corners[(c + 1) % 3]);
    }
    return unpaired == 0;
  }

  // Long hair grows from the skull and hangs down the back, where a cloak with a hood would be
  // wider. kNone for any other part.
  uint32_t SkullUnder(std::span<const uint32_t> faces) const {
    constexpr double kLeastScalp = 0.12;
    constexpr double kBehind = 0.6;
    constexpr double kWidest = 1.5;
    const uint32_t skull = figure_.Skull();
    if (skull == kNone) return kNone;
    const Eigen::Matrix3d to_figure =
        figure_.body.from_given.linear().colwise().normalized() * fit_.turn().transpose();
    double scalp = 0;
    double behind = 0;
    std::array<Eigen::AlignedBox3d, 2> boxes;  // of the rest, and of the scalp
    ForCorners(faces, [&](uint32_t vertex, double own) {
      const bool on_scalp = figure_.tree.Holds(skull, weights_[vertex][0].joint);
      boxes[on_scalp ? 1 : 0].extend(to_figure * link_.Position(kTarget, vertex));
      (on_scalp ? scalp : behind) += on_scalp ? own : -own * (to_figure * FromBones(vertex)).z();
    });
    const bool is_hair = scalp > kLeastScalp && behind > kBehind * (1 - scalp) &&
                         boxes[0].sizes().x() < kWidest * boxes[1].sizes().x();
    return is_hair ? skull : kNone;
  }

  const Correspondence& link_;
  const RigFit& fit_;
  const Figure& figure_;
  std::span<const SkinWeights> weights_;
  const std::vector<Joint> joints_;
  const Bones bones_;
  const LooseParts source_parts_;
};

}  // namespace

Status StiffenLooseParts(const Correspondence& link, const RigFit& fit, const Figure& figure,
                         std::vector<SkinWeights>& weights) {
  constexpr double kBody = 0.8;
  const LooseParts parts(link, kTarget);
  const Stiffener stiffener(link, fit, figure, weights);
  for (size_t part = 0; part < parts.shares.size(); ++part) {
    if (parts.shares[part] == 0 || parts.shares[part] > kBody) continue;
    SM_RETURN_IF_ERROR(CheckStop(link.stop()));
    const std::optional<SkinWeights> rigid =
        stiffener.WeightsOf(parts.faces[part], parts.shares[part]);
    if (!rigid.has_value()) continue;
    for (const uint32_t f : parts.faces[part]) {
      for (const uint32_t vertex : link.Corners(kTarget, f)) weights[vertex] = *rigid;
    }
  }
  return OkStatus();
}

}  // namespace smoothmap
