#include "server/rpc/transfer_spec.h"

#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "asset/scene/limits.h"
#include "asset/tables/picked_points.h"
#include "core/surface/mesh/mesh_id.h"
#include "server/rpc/convert.h"
#include "server/rpc/match_job.h"

namespace smoothmap::server {
namespace {

constexpr size_t kLongestFileName = 255;
constexpr size_t kMostIgnored = 100;

Status CheckFileName(std::string_view field, const std::string& name) {
  if (!name.empty() && name.size() <= kLongestFileName &&
      name.find_first_of("/\\") == std::string::npos && name != "." && name != ".." &&
      Printable(name) == name)
    return OkStatus();
  return InvalidArgument(
      "{} is {}, must be a printable file name without a folder, of at most {} bytes", field,
      Quoted(name), kLongestFileName);
}

Status CheckFiles(const Call& call, const v1::TransferSpec& spec) {
  for (const size_t side : {kSource, kTarget}) {
    const v1::AssetFile& file = FileIn(spec, side);
    if (file.name().size() > kLongestFileName)
      return InvalidArgument("{}.name has {} bytes, must have at most {}", kSideNames[side],
                             file.name().size(), kLongestFileName);
    if (file.size() == 0)
      return InvalidArgument("{}.size is 0, must be the size of a mesh file", kSideNames[side]);
    if (!file.sha256().empty() && !IsMeshId(file.sha256()))
      return InvalidArgument("{}.sha256 is {}, must be 64 lower-case hex digits", kSideNames[side],
                             Quoted(file.sha256()));
  }
  const size_t limit = call.backend().resources.request_bytes;
  if (spec.source().size() > limit || spec.target().size() > limit - spec.source().size()) {
    return Error(
        absl::StatusCode::kResourceExhausted,
        "the files have {} and {} bytes, past this server's limit of {} for both (--max-request)",
        spec.source().size(), spec.target().size(), limit);
  }
  SM_RETURN_IF_ERROR(CheckFileName("out_name", spec.out_name()));
  SM_RETURN_IF_ERROR(At("out_name", CheckMeshOutput(spec.out_name())));
  if (spec.preview_name().empty()) return OkStatus();
  return CheckFileName("preview_name", spec.preview_name());
}

Status CheckCombination(const v1::TransferSpec& spec) {
  const v1::RefineMapRequest& match = spec.match();
  if (!match.source_id().empty() || !match.target_id().empty())
    return InvalidArgument("match has a mesh id, must have none: the files are the meshes");
  if (spec.has_source_points_file() != spec.has_target_points_file())
    return InvalidArgument("source_points_file and target_points_file must be given together");
  const std::array seeds = {match.seed_case() != v1::RefineMapRequest::SEED_NOT_SET,
                            spec.has_landmarks_file(), spec.has_source_points_file(),
                            spec.has_maps()};
  if (std::ranges::count(seeds, true) > 1)
    return InvalidArgument(
        "of a seed in match, landmarks_file, the points files and maps, at most one may be given");
  if (match.has_fit() && (spec.no_fit() || spec.has_maps()))
    return InvalidArgument("match.fit cannot go with no_fit or with maps");
  if (spec.bake() && spec.wrap()) return InvalidArgument("bake cannot go with wrap");
  if (spec.has_bake_size() && !spec.bake()) return InvalidArgument("bake_size needs bake");
  if (spec.has_bake_size() && (spec.bake_size() < kMinBakeSide || spec.bake_size() > kMaxBakeSide))
    return InvalidArgument("bake_size is {}, must be from {} to {}", spec.bake_size(), kMinBakeSide,
                           kMaxBakeSide);
  if (static_cast<size_t>(spec.ignore_size()) > kMostIgnored)
    return InvalidArgument("ignore has {} names, must have at most {}", spec.ignore_size(),
                           kMostIgnored);
  return OkStatus();
}

StatusOr<Landmarks> PickedLandmarks(const v1::TransferSpec& spec, const IndexContext& context,
                                    Notes& notes) {
  const Both<std::string> fields = {"source_points_file", "target_points_file"};
  Both<std::vector<PickedPoint>> points;
  for (const size_t side : {kSource, kTarget}) {
    Notes own;
    auto parsed =
        ParsePoints(side == kSource ? spec.source_points_file() : spec.target_points_file(),
                    context, side, own);
    SM_RETURN_IF_ERROR(At(fields[side], parsed.status()));
    points[side] = *std::move(parsed);
    notes.AddAbout(fields[side], own);
  }
  return PairPoints(points, fields, notes);
}

}  // namespace

StatusOr<TransferOptions> TransferOptionsOf(Call& call, const v1::TransferSpec& spec) {
  SM_RETURN_IF_ERROR(CheckFiles(call, spec));
  SM_RETURN_IF_ERROR(CheckCombination(spec));
  // The number of landmarks in a file decides which options are read.
  if (!spec.has_landmarks_file() && !spec.has_source_points_file())
    SM_RETURN_IF_ERROR(MatchJob::Of(call, spec.match()).status());
  TransferOptions options{.storable = Carry::HeldBy(ExtensionOf(spec.out_name())),
                          .wrap = spec.wrap(),
                          .bake = spec.bake()};
  if (spec.has_bake_size()) options.bake_size = spec.bake_size();
  if (spec.carry().empty()) return options;
  Carry& carry = options.carry.emplace();
  for (const int kind : spec.carry()) {
    if (kind < 1 || kind > v1::Carried_MAX)
      return InvalidArgument("carry has {}, must have only 1 to {}", kind, int{v1::Carried_MAX});
    carry.*Carry::kKinds[kind - 1].member = true;
  }
  if (spec.bake() && carry.uvs)
    return InvalidArgument("bake keeps the target's UVs, so carry must not have them");
  return options;
}

StatusOr<v1::RefineMapRequest> MatchOf(const v1::TransferSpec& spec, const Both<Mesh>& meshes,
                                       Notes& notes) {
  v1::RefineMapRequest request = spec.match();
  if (!spec.no_fit() && !spec.has_maps()) request.mutable_fit();
  const IndexContext context{{&meshes[kSource], &meshes[kTarget]}, spec.one_based() ? 1U : 0U};
  if (spec.has_landmarks_file()) {
    Notes own;
    const StatusOr<Landmarks> landmarks = ParseLandmarks(spec.landmarks_file(), context, own);
    SM_RETURN_IF_ERROR(At("landmarks_file", landmarks.status()));
    SetLandmarks(*landmarks, request);
    if (request.landmark_names_size() > 0) notes.AddAbout("landmarks_file", own);
  } else if (spec.has_source_points_file()) {
    SM_ASSIGN_OR_RETURN(const Landmarks landmarks, PickedLandmarks(spec, context, notes));
    SetLandmarks(landmarks, request);
  }
  AskForTransfer(spec.wrap(), !spec.preview_name().empty(), request);
  return request;
}

}  // namespace smoothmap::server
