#include "transfer/job/spec.h"

#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "asset/scene/limits.h"
#include "proto/requests/mark_files.h"
#include "transfer/rig/influences.h"

namespace smoothmap {
namespace {

bool IsAWrap(const v1::TransferSpec& spec) { return spec.wrap() || !spec.clothes().empty(); }

Status CheckMatch(const v1::TransferSpec& spec, const Wording& say) {
  const v1::RefineMapRequest& given = spec.match();
  if (!given.source_id().empty() || !given.target_id().empty())
    return Error(say.code, "match has a mesh id, must have none: the files are the meshes");
  if (spec.has_source_points_file() != spec.has_target_points_file())
    return Error(say.code, "source_points_file and target_points_file must be given together");
  SM_RETURN_IF_ERROR(CheckMarkFiles(given));
  const std::array seeds = {
      given.seed_case() != v1::RefineMapRequest::SEED_NOT_SET || HasLandmarks(given.mark_files()),
      spec.has_landmarks_file(), spec.has_source_points_file(), spec.has_maps(),
      spec.has_map_file() || spec.has_reverse_map_file()};
  if (std::ranges::count(seeds, true) > 1) {
    return Error(say.code,
                 "of a seed in match, landmarks_file, the points files, maps and the map files, at "
                 "most one may be given");
  }
  if ((given.has_fit() || HasMask(given.mark_files())) && (spec.no_fit() || HasSavedMaps(spec))) {
    return Error(say.code, "{} cannot go with {} or with {}", say("match.fit"), say("no_fit"),
                 say("maps"));
  }
  return OkStatus();
}

Status CheckBakeOptions(const v1::TransferSpec& spec, const Wording& say) {
  if (!spec.spare().empty() && !spec.bake())
    return Error(say.code, "{} needs {}", say("spare"), say("bake"));
  if (!spec.has_bake_size()) return OkStatus();
  if (!spec.bake()) return Error(say.code, "{} needs {}", say("bake_size"), say("bake"));
  if (spec.bake_size() >= kMinBakeSide && spec.bake_size() <= kMaxBakeSide) return OkStatus();
  return Error(say.code, "{} is {}, must be from {} to {}", say("bake_size"), spec.bake_size(),
               kMinBakeSide, kMaxBakeSide);
}

// Of a transfer that has no match, or whose result is not the target.
Status CheckModes(const v1::TransferSpec& spec, const Wording& say) {
  const auto clash = [&](const char* first, const char* second) {
    return Error(say.code, "{} cannot go with {}", say(first), say(second));
  };
  if (spec.bake() && IsAWrap(spec)) return clash("bake", spec.wrap() ? "wrap" : "clothes");
  if (spec.remove_webbing() && IsAWrap(spec))
    return clash("remove_webbing", spec.wrap() ? "wrap" : "clothes");
  if (!spec.in_place()) return OkStatus();
  if (IsAWrap(spec)) return clash("in_place", spec.wrap() ? "wrap" : "clothes");
  if (HasSavedMaps(spec)) return clash("in_place", "maps");
  if (!SaysWhereToMatch(spec)) return OkStatus();
  return Error(say.code, "{} matches nothing, so it takes no landmarks, starts, masks or parts",
               say("in_place"));
}

StatusOr<Carry> CarryOf(const v1::TransferSpec& spec, const Wording& say) {
  Carry carry;
  for (const int kind : spec.carry()) {
    if (kind < 1 || kind > v1::Carried_MAX)
      return Error(say.code, "carry has {}, must have only 1 to {}", kind, int{v1::Carried_MAX});
    carry.*Carry::kKinds[kind - 1].member = true;
  }
  if (spec.bake() && carry.uvs) {
    return Error(say.code, "{} keeps the target's UVs, so {} must not have uvs", say("bake"),
                 say("carry"));
  }
  if (!spec.shapes().empty() && !carry.morphs)
    return Error(say.code, "{} needs morphs in {}", say("shapes"), say("carry"));
  return carry;
}

void Fill(v1::TableFile& file, const char* name, const std::string& content) {
  file.set_name(name);
  file.set_content(content);
}

}  // namespace

bool SaysWhereToMatch(const v1::TransferSpec& spec) {
  const v1::RefineMapRequest& match = spec.match();
  const v1::Fit& fit = match.fit();
  return match.seed_case() != v1::RefineMapRequest::SEED_NOT_SET ||
         HasLandmarks(match.mark_files()) || spec.has_landmarks_file() ||
         spec.has_source_points_file() || HasMask(match.mark_files()) ||
         fit.partial() != v1::PARTIAL_UNSPECIFIED ||
         fit.source_mask_size() + fit.target_mask_size() > 0;
}

StatusOr<TransferOptions> OptionsOf(const v1::TransferSpec& spec, const Wording& wording) {
  if (const Status known = CheckMeshOutput(spec.out_name()); !known.ok())
    return Error(wording.code, "{}: {}", wording("out_name"), MessageOf(known));
  SM_RETURN_IF_ERROR(CheckMatch(spec, wording));
  SM_RETURN_IF_ERROR(CheckModes(spec, wording));
  SM_RETURN_IF_ERROR(CheckBakeOptions(spec, wording));
  TransferOptions options{
      .storable = HoldsARig(ExtensionOf(spec.out_name())) ? Carry::Everything() : Carry::Looks(),
      .wrap = IsAWrap(spec),
      .clothes = {spec.clothes().begin(), spec.clothes().end()},
      .remove_webbing = spec.remove_webbing()};
  options.storable.morphs |= spec.return_shapes();
  if (spec.bake()) {
    options.bake = {spec.has_bake_size() ? std::optional<size_t>(spec.bake_size()) : std::nullopt,
                    {spec.spare().begin(), spec.spare().end()}};
  }
  if (spec.has_max_influences()) {
    if (spec.max_influences() < 1 || spec.max_influences() > kMaxCarriedInfluences) {
      return Error(wording.code, "{} is {}, must be from 1 to {}", wording("max_influences"),
                   spec.max_influences(), kMaxCarriedInfluences);
    }
    options.max_influences = spec.max_influences();
  }
  if (!spec.carry().empty()) {
    SM_ASSIGN_OR_RETURN(options.carry, CarryOf(spec, wording));
  }
  return options;
}

v1::RefineMapRequest MatchOf(const v1::TransferSpec& spec) {
  v1::RefineMapRequest request = spec.match();
  v1::MarkFiles& files = *request.mutable_mark_files();
  if (spec.one_based()) files.set_one_based(true);
  if (spec.has_landmarks_file())
    Fill(*files.mutable_landmarks(), "landmarks_file", spec.landmarks_file());
  if (spec.has_source_points_file()) {
    Fill(*files.mutable_source_points(), "source_points_file", spec.source_points_file());
    Fill(*files.mutable_target_points(), "target_points_file", spec.target_points_file());
  }

  request.set_precise(true);
  request.set_return_confidence(!spec.preview_name().empty());
  request.clear_return_functional_maps();
  request.clear_runner_up_count();
  if (!spec.no_fit() && !HasSavedMaps(spec)) request.mutable_fit();
  return request;
}

}  // namespace smoothmap
