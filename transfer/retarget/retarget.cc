#include "transfer/retarget/retarget.h"

#include <algorithm>

#include "transfer/retarget/by_names.h"
#include "transfer/retarget/by_skin.h"
#include "transfer/retarget/translator.h"
#include "transfer/rig/animations.h"
#include "transfer/rig/ground.h"

namespace smoothmap {
namespace {

std::string NameOfNode(const Asset& asset, uint32_t node) {
  const std::string& name = asset.scene.nodes[node].name;
  return name.empty() ? fmt::format("nodes[{}]", node) : name;
}

std::vector<std::string> NamesOfMarked(const Asset& asset, const std::vector<bool>& marks) {
  std::vector<std::string> names;
  for (const uint32_t node : asset.pose.order) {
    if (marks[node]) names.push_back(NameOfNode(asset, node));
  }
  return names;
}

void NoteTheUnpaired(std::span<const uint32_t> partners, const Asset& source, const Asset& target,
                     Notes& notes) {
  std::vector<bool> idle(partners.size(), false);
  for (const Skin& skin : target.scene.skins) {
    for (const uint32_t joint : skin.joints) idle[joint] = partners[joint] == kNone;
  }
  if (const std::vector<std::string> names = NamesOfMarked(target, idle); !names.empty())
    notes.Add("the target's bones {} have no partner, and keep their rest", Listed(names));

  std::vector<bool> lost(source.scene.nodes.size(), false);
  std::vector<std::string> mixed;
  for (const Animation& clip : source.scene.animations) {
    for (const Channel& channel : clip.channels) {
      if (channel.moves_node()) lost[channel.node] = true;
    }
    if (std::ranges::count(clip.channels, Channel::kOther, &Channel::path) > 0)
      mixed.push_back(clip.name);
  }
  for (const uint32_t partner : partners) {
    if (partner != kNone) lost[partner] = false;
  }
  if (const std::vector<std::string> names = NamesOfMarked(source, lost); !names.empty())
    notes.Add("the source's bones {} have no partner, and only turn those beneath them that do",
              Listed(names));
  if (!mixed.empty())
    notes.Add("of the animations {}, what drives other things than the skeleton is left out",
              Listed(mixed));
}

std::vector<RigDoubt> DoubtsAboutPairs(const Figure& figure, std::span<const uint32_t> partners,
                                       const Mesh& source) {
  std::vector<bool> is_followed(figure.limbs.size(), false);
  for (const uint32_t partner : partners) {
    if (partner != kNone && figure.LimbOf(partner) != kNone)
      is_followed[figure.LimbOf(partner)] = true;
  }
  std::vector<RigDoubt> doubts;
  for (size_t l = 0; l < is_followed.size(); ++l) {
    if (is_followed[l] || figure.limbs[l].kind == Limb::kTail) continue;
    doubts.push_back({fmt::format("no bone of the target follows the source's {}; if it has such "
                                  "bones, give a landmark at that limb's end",
                                  figure.NameOf(figure.limbs[l])),
                      {figure.EndVertex(figure.limbs[l], source)}});
  }
  return doubts;
}

// One retargeting, once the bones are paired.
class Rehearsal {
 public:
  Rehearsal(PairedRigs rigs, const Asset& source, Asset& target)
      : rigs_(std::move(rigs)),
        source_(source),
        target_(target),
        weights_(NodeWeights(target)),
        translator_(rigs_, source, target),
        leaders_(PairedAbove(target.pose, rigs_.partners)) {
    for (uint32_t t = 0; t < leaders_.size(); ++t) {
      if (rigs_.partners[t] != kNone) leaders_[t] = t;
    }
  }

  void GroundBy(const RigFit& fit, const Figure& figure) {
    std::vector<bool> is_low = BelowTheKnees(figure);
    Ground({source_.pose, translator_.rest(kSource), fit.rigged_source(), std::move(is_low),
            Vec3::UnitY(), figure.GivenHeight()});
  }

  // The source's bones wear the lowest of the target's skin.
  void GroundByBorrowedSoles() {
    constexpr double kLow = 0.1;
    const Mesh& mesh = target_.mesh;
    Eigen::AlignedBox3d box;
    for (size_t i = 0; i < mesh.vertex_count(); ++i) box.extend(Vec3(&mesh.positions[3 * i]));
    std::vector<bool> is_low(source_.scene.nodes.size(), false);
    std::vector<Vec3> places;
    std::vector<SkinWeights> weights;
    for (size_t i = 0; i < mesh.vertex_count(); ++i) {
      const Vec3 place(&mesh.positions[3 * i]);
      const uint32_t t = leaders_[weights_[i][0].joint];
      if (t == kNone) continue;
      const uint32_t s = rigs_.partners[t];
      is_low[s] = is_low[s] || place.y() < box.min().y() + kLow * box.sizes().y();
      const Vec3 offset = place - target_.pose.worlds[t].translation();
      places.emplace_back(source_.pose.worlds[s].translation() +
                          rigs_.turns[t].conjugate() * offset / rigs_.foot_scale);
      for (Influence& influence : weights.emplace_back(weights_[i]))
        influence.joint =
            rigs_.partners[leaders_[influence.joint] == kNone ? t : leaders_[influence.joint]];
    }
    Ground({source_.pose,
            translator_.rest(kSource),
            {Flat(places), {}, weights},
            is_low,
            Vec3::UnitY(),
            box.sizes().y() / rigs_.stride});
  }

  StatusOr<BonePairs> Play(const Allowance& allowance, const StopCheck& stop, Notes& notes) {
    std::vector<Animation> clips;
    for (const Animation& given : source_.scene.animations) {
      SM_ASSIGN_OR_RETURN(Animation clip, translator_.Translate(given, allowance, stop));
      if (grounding_.has_value()) SM_RETURN_IF_ERROR(grounding_->Apply(given, clip, stop));
      for (const Channel& channel : clip.channels)
        target_.scene.nodes[channel.node].transform = translator_.rest(kTarget)[channel.node];
      clips.push_back(std::move(clip));
    }
    NoteTheUnpaired(rigs_.partners, source_, target_, notes);
    AddClips(source_, std::move(clips), target_, notes);
    return NamesOfPairs(rigs_.partners, source_, target_);
  }

 private:
  void Ground(const Grounding::Walker& source) {
    std::vector<bool> moved = OwnersOfSkin(target_, weights_);
    std::vector<bool> is_low(moved.size(), false);
    for (uint32_t t = 0; t < moved.size(); ++t) {
      moved[t] = moved[t] && leaders_[t] != kNone;
      is_low[t] = moved[t] && source.is_low[rigs_.partners[leaders_[t]]];
    }
    std::optional<Grounding> made = Grounding::Of(source,
                                                  {target_.pose,
                                                   translator_.rest(kTarget),
                                                   {target_.mesh.positions, {}, weights_},
                                                   is_low,
                                                   rigs_.turn * Vec3::UnitY(),
                                                   source.height * rigs_.stride},
                                                  moved);
    if (made.has_value()) grounding_.emplace(*std::move(made));
  }

  const PairedRigs rigs_;
  const Asset& source_;
  Asset& target_;
  const std::vector<SkinWeights> weights_;
  const ClipTranslator translator_;
  std::vector<uint32_t> leaders_;  // by node of the target: the paired one at or above it
  std::optional<Grounding> grounding_;
};

}  // namespace

BonePairs NamesOfPairs(std::span<const uint32_t> partners, const Asset& source,
                       const Asset& target) {
  BonePairs pairs;
  for (const uint32_t t : target.pose.order) {
    if (partners[t] != kNone)
      pairs.push_back({NameOfNode(source, partners[t]), NameOfNode(target, t)});
  }
  return pairs;
}

StatusOr<Retargeted> RetargetBySkin(const Correspondence& link, const RigGuide& guide,
                                    const Details& details, const Asset& source, Asset& target,
                                    const Allowance& allowance, Notes& notes) {
  SM_ASSIGN_OR_RETURN(const CarriedRig rig, FitRig(link, source, guide, details));
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> partners,
                      PairBySkin(link, rig, source, target, allowance));
  std::optional<Eigen::Matrix3d> copy;
  if (details.copy.has_value()) {
    copy = details.copy->linear;
  } else if (IsOntoACopy(link)) {
    copy = rig.fit.scale() * rig.fit.turn();
  }
  Rehearsal rehearsal(PairedRigs::Fitted(partners, rig.fit, target, copy), source, target);
  Retargeted result;
  if (const std::optional<Figure>& figure = guide.figure; figure.has_value()) {
    rehearsal.GroundBy(rig.fit, *figure);
    result.doubts = DoubtsAboutPairs(*figure, partners, source.mesh);
  }
  SM_ASSIGN_OR_RETURN(result.bones, rehearsal.Play(allowance, link.stop(), notes));
  if (result.bones.empty() && result.doubts.empty())
    result.doubts.push_back(
        {"no bone of the target moves the skin that one of the source's does, so it plays no "
         "clip"});
  return result;
}

StatusOr<Retargeted> RetargetByNames(const Asset& source, Asset& target, const Allowance& allowance,
                                     const StopCheck& stop, Notes& notes) {
  SM_ASSIGN_OR_RETURN(std::vector<uint32_t> partners, PairByNames(source, target));
  Rehearsal rehearsal(PairedRigs::Bare(std::move(partners), source, target), source, target);
  rehearsal.GroundByBorrowedSoles();
  SM_ASSIGN_OR_RETURN(BonePairs bones, rehearsal.Play(allowance, stop, notes));
  return Retargeted{std::move(bones), {}};
}

}  // namespace smoothmap
