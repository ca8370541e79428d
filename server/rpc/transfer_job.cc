#include "server/rpc/transfer_job.h"

#include "asset/formats/reading.h"
#include "asset/scene/ignore.h"
#include "core/surface/mesh/mesh_id.h"
#include "core/surface/mesh/validate.h"
#include "server/rpc/convert.h"
#include "server/rpc/match_job.h"
#include "transfer/job/counts.h"
#include "transfer/job/memory_estimate.h"
#include "transfer/preview/preview.h"

namespace smoothmap::server {

size_t TransferJob::LeastBytes(const v1::TransferSpec& spec) {
  constexpr size_t kPreviewBytes = size_t{64} << 20;
  const size_t tables = spec.landmarks_file().size() + spec.source_points_file().size() +
                        spec.target_points_file().size();
  // A file in UTF-16 is decoded into a copy, and two bytes of a table can be a point.
  return 3 * (spec.source().size() + spec.target().size()) + 4 * spec.SpaceUsedLong() +
         128 * tables + (spec.preview_name().empty() ? 0 : kPreviewBytes);
}

Both<std::string> TransferJob::names() const {
  Both<std::string> names;
  for (const size_t side : {kSource, kTarget})
    names[side] =
        FileIn(spec_, side).name().empty() ? kSideNames[side] : FileIn(spec_, side).name();
  return names;
}

Status TransferJob::Reserve(size_t bytes) {
  most_reserved_ = std::max(most_reserved_, held_ + bytes);
  refusal_.Update(CheckStop(call_.stop()));
  if (!refusal_.ok()) return refusal_;
  refusal_ = ticket_.Grow(most_reserved_);
  if (absl::IsUnavailable(refusal_)) shortfall_ = most_reserved_;
  return refusal_;
}

Status TransferJob::Hold(size_t bytes) {
  held_ += bytes;
  return Reserve(0);
}

StatusOr<Both<Asset>> TransferJob::Read(const Both<std::string_view>& files) {
  SM_RETURN_IF_ERROR(stages_.Report(v1::STAGE_READ));
  const Surroundings alone{
      .load = {}, .parse_fbx = {}, .allowance = [this](size_t bytes) { return Hold(bytes); }};
  const Config& config = call_.backend().config;
  Both<Asset> assets;
  size_t passing = 0;  // what a plain format asked for is mostly for the reading itself
  for (const size_t side : {kSource, kTarget}) {
    const size_t before = held_;
    StatusOr<Asset> asset = ParseAsset(names()[side], files[side], alone);
    SM_RETURN_IF_ERROR(refusal_);  // which a reader passes on as the file's fault
    Status status = asset.status();
    if (status.ok()) {
      status.Update(CheckLimit("the number of vertices", asset->mesh.vertex_count(),
                               config.max_vertices, "--max-vertices"));
      status.Update(CheckLimit("the number of triangles", asset->mesh.triangle_count(),
                               config.max_triangles, "--max-triangles"));
    }
    SM_RETURN_IF_ERROR(At(kSideNames[side], status));
    assets[side] = *std::move(asset);
    LoadMaterialFiles(assets[side].scene, alone);
    AddReadingNotes(names()[side], assets[side], result_.notes);
    if (!assets[side].scene.from_gltf) passing += held_ - before;
  }
  held_ -= passing;
  return assets;
}

StatusOr<Both<Mesh>> TransferJob::MeshesOf(const Both<Asset>& assets) const {
  const std::vector<std::string> ignored(spec_.ignore().begin(), spec_.ignore().end());
  SM_RETURN_IF_ERROR(At("ignore", CheckPatterns(assets, ignored)));
  Both<Mesh> meshes;
  for (const size_t side : {kSource, kTarget}) {
    StatusOr<Mesh> mesh = MeshWithout(assets[side], ignored);
    SM_RETURN_IF_ERROR(At(kSideNames[side], mesh.ok() ? ValidateMesh(*mesh) : mesh.status()));
    meshes[side] = *std::move(mesh);
  }
  return meshes;
}

StatusOr<Correspondence> TransferJob::Link(const Both<Mesh>& meshes) {
  const auto& [source, target] = meshes;
  SM_ASSIGN_OR_RETURN(const v1::RefineMapRequest request, MatchOf(spec_, meshes, result_.notes));
  SM_ASSIGN_OR_RETURN(MatchJob match, MatchJob::Of(call_, request));
  const auto estimate = [&](size_t vertices, size_t triangles) {
    return spec_.has_maps() ? RepairBytes(vertices, triangles) : match(vertices, triangles);
  };
  SM_RETURN_IF_ERROR(Reserve(estimate(source.vertex_count(), source.triangle_count()) +
                             estimate(target.vertex_count(), target.triangle_count())));
  PairJob pair(call_, stages_, {MeshId(source), MeshId(target)}, {&source, &target});
  SM_ASSIGN_OR_RETURN(const MeshPair solved,
                      pair.Continue({request.source_hull(), request.target_hull()}, estimate,
                                    [this](size_t bytes) { return Reserve(bytes); }));
  MatchResult found;
  if (spec_.has_maps()) {
    SM_ASSIGN_OR_RETURN(const auto saved, FromProto(spec_.maps(), "maps"));
    found.maps = {saved[kSource].value_or(PointMap()), saved[kTarget].value_or(PointMap())};
  } else {
    SM_ASSIGN_OR_RETURN(
        found,
        match.Run(pair, solved, request.fit().return_positions() ? &source : nullptr, stages_));
    *result_.summary.mutable_match() = match.Summary(stages_);
  }
  SM_RETURN_IF_ERROR(stages_.Report(v1::STAGE_TRANSFER));
  for (const RepairedMesh* mesh : solved) {  // the link copies it, and a hull may dwarf its mesh
    if (mesh->hull.has_value()) SM_RETURN_IF_ERROR(Hold(mesh->Bytes()));
  }
  SM_ASSIGN_OR_RETURN(
      Correspondence link,
      Correspondence::On({&source, &target}, {*solved[kSource], *solved[kTarget]}, found.maps,
                         {std::move(found.positions), std::move(found.matched)}));
  if (!spec_.preview_name().empty())
    result_.files.push_back(
        {spec_.preview_name(),
         RenderPreview(link, LandmarksOf(request), BestHeat(link, found.confidence))});
  return link;
}

// The link and the inputs are large, and are gone before the output is formatted.
StatusOr<Asset> TransferJob::Carried(const Both<std::string_view>& files,
                                     const TransferOptions& options) {
  SM_ASSIGN_OR_RETURN(Both<Asset> assets, Read(files));
  auto& [source, target] = assets;
  SM_RETURN_IF_ERROR(Hold(TransferBytes(source, target, options)));
  SM_ASSIGN_OR_RETURN(const Both<Mesh> meshes, MeshesOf(assets));
  SM_RETURN_IF_ERROR(CheckTransfer(source, target, options));
  SM_ASSIGN_OR_RETURN(const Correspondence link, Link(meshes));
  return Transfer(link, source, target, options, result_.notes);
}

StatusOr<TransferJob::Result> TransferJob::Run(const Both<std::string_view>& files,
                                               TransferOptions options) {
  options.allowance = [this](size_t bytes) { return Hold(bytes); };
  StatusOr<Asset> asset = Carried(files, options);
  call_.Note("estimated_bytes", most_reserved_);
  SM_RETURN_IF_ERROR(NamingFiles(asset.status(), names()));
  SM_RETURN_IF_ERROR(stages_.Report(v1::STAGE_TRANSFER, 0.5));
  for (const auto& [name, count] : CountsOf(*asset, options.storable)) {
    v1::TransferSummary::GetReflection()->SetUInt32(
        &result_.summary, v1::TransferSummary::descriptor()->FindFieldByName(name), count);
  }
  SM_ASSIGN_OR_RETURN(std::vector<NamedFile> written,
                      FormatAsset(*std::move(asset), spec_.out_name(), result_.notes));
  if (std::ranges::count(written, spec_.preview_name(), &NamedFile::name) > 0)
    return InvalidArgument("preview_name is {}, which another of the result's files has",
                           Quoted(spec_.preview_name()));
  std::ranges::move(written, std::back_inserter(result_.files));
  return std::move(result_);
}

}  // namespace smoothmap::server
