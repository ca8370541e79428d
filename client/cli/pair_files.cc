#include "client/cli/pair_files.h"

#include <filesystem>
#include <future>

#include "asset/formats/reading.h"
#include "asset/tables/picked_points.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

Status LoadBoth(absl::FunctionRef<Status(size_t)> load) {
  std::future<Status> target = std::async(std::launch::async, load, kTarget);
  Status status = load(kSource);
  status.Update(target.get());
  return status;
}

}  // namespace

template <typename Parser, typename... Args>
auto PairFiles::ParseFile(const std::string& path, Parser parse, Args&&... args) const
    -> std::invoke_result_t<Parser, std::string_view, IndexContext, Args...> {
  SM_ASSIGN_OR_RETURN(const std::string bytes, inputs_.Read(path));
  auto parsed = parse(bytes, context(), std::forward<Args>(args)...);
  SM_RETURN_IF_ERROR(At(Printable(path), parsed.status()));
  return parsed;
}

void PairFiles::Declare(Flags& flags) {
  flags.Add("SOURCE", paths_[kSource], "A mesh or cloud: OBJ, OFF, PLY, STL, glTF, GLB, FBX or XYZ")
      .Required();
  flags.Add("TARGET", paths_[kTarget], "Another").Required();
  flags.Add("--one-based", one_based_, "Indices in maps, landmarks and truth count from 1");
  parts_.Declare(flags);
}

Status PairFiles::TakeMeshes(const Both<Asset>& assets) {
  SM_ASSIGN_OR_RETURN(std::vector<Mesh> meshes, NamingFiles(parts_.MeshesOf(assets)));
  for (const size_t side : {kSource, kTarget}) {
    meshes_[side] = std::move(meshes[side]);
    AddReadingNotes(paths_[side], assets[side], notes_);
  }
  return OkStatus();
}

Status PairFiles::Load(const InputFiles& inputs) {
  inputs_ = inputs;
  Both<Asset> assets;
  SM_RETURN_IF_ERROR(LoadBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(assets[side], ReadAsset(paths_[side], inputs_));
    if (!parts_.ignores()) assets[side].scene = {};
    assets[side].scene.notes = {};  // they are about what only a transfer needs
    return OkStatus();
  }));
  return TakeMeshes(assets);
}

StatusOr<Both<Asset>> PairFiles::LoadAssets(const InputFiles& inputs,
                                            std::vector<std::string>& files_read) {
  inputs_ = inputs;
  Both<Asset> assets;
  Both<std::vector<std::string>> beside;
  SM_RETURN_IF_ERROR(LoadBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(assets[side], ReadWholeAsset(paths_[side], inputs_, beside[side]));
    return OkStatus();
  }));
  for (const std::vector<std::string>& paths : beside)
    files_read.insert(files_read.end(), paths.begin(), paths.end());
  SM_RETURN_IF_ERROR(TakeMeshes(assets));
  return assets;
}

StatusOr<v1::MapPair> PairFiles::ReadMaps(const Both<std::string>& paths) const {
  v1::MapPair maps;
  for (const size_t side : {kSource, kTarget}) {
    if (paths[side].empty()) continue;
    SM_ASSIGN_OR_RETURN(const PointMap map, ParseFile(paths[side], ParseMap, side));
    v1::Map& out = side == kSource ? *maps.mutable_forward() : *maps.mutable_reverse();
    out.mutable_vertices()->Add(map.vertices.begin(), map.vertices.end());
    for (const auto& [face, weights] : map.points) {
      out.add_faces(face);
      out.mutable_weights()->Add(weights.begin(), weights.end());
    }
  }
  return maps;
}

Status PairFiles::ReadLandmarks(const std::string& path, v1::RefineMapRequest& request) {
  Notes own;
  SM_ASSIGN_OR_RETURN(const Landmarks landmarks, ParseFile(path, ParseLandmarks, own));
  SetLandmarks(landmarks, request);
  if (request.landmark_names_size() > 0) notes_.AddAbout(path, own);
  return OkStatus();
}

Status PairFiles::ReadPoints(const Both<std::string>& paths, v1::RefineMapRequest& request) {
  Both<std::vector<PickedPoint>> points;
  for (const size_t side : {kSource, kTarget}) {
    Notes own;
    SM_ASSIGN_OR_RETURN(points[side], ParseFile(paths[side], ParsePoints, side, own));
    notes_.AddAbout(paths[side], own);
  }
  SM_ASSIGN_OR_RETURN(const Landmarks landmarks, PairPoints(points, paths, notes_));
  SetLandmarks(landmarks, request);
  return OkStatus();
}

Status PairFiles::ReadMask(const std::string& path, size_t side, v1::Fit& fit) const {
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> mask, ParseFile(path, ParseMask, side));
  (side == kSource ? fit.mutable_source_mask() : fit.mutable_target_mask())
      ->Add(mask.begin(), mask.end());
  return OkStatus();
}

StatusOr<v1::VertexPairs> PairFiles::ReadTruth(const std::string& path) const {
  SM_ASSIGN_OR_RETURN(const std::vector<VertexPair> pairs, ParseFile(path, ParsePairs));
  return ToProto(pairs);
}

StatusOr<v1::VertexPairs> PairFiles::ReadVts(const Both<std::string>& paths) const {
  SM_ASSIGN_OR_RETURN(const auto source, ParseFile(paths[kSource], ParseVts, kSource));
  SM_ASSIGN_OR_RETURN(const auto target, ParseFile(paths[kTarget], ParseVts, kTarget));
  if (source.size() != target.size()) {
    return InvalidArgument("{} has {} entries, must have as many as {}, {}",
                           Printable(paths[kTarget]), target.size(), Printable(paths[kSource]),
                           source.size());
  }
  v1::VertexPairs pairs;
  pairs.mutable_source()->Add(source.begin(), source.end());
  pairs.mutable_target()->Add(target.begin(), target.end());
  return pairs;
}

Status PairFiles::NamingFiles(const Status& status) const {
  return smoothmap::NamingFiles(status, paths_);
}

StatusOr<RefineResult> PairFiles::Refine(const Client& client, v1::RefineMapRequest request,
                                         const ProgressCallback& on_progress) const {
  request.set_source_hull(parts_.hull(kSource));
  request.set_target_hull(parts_.hull(kTarget));
  return NamingFiles(client.Refine(source(), target(), std::move(request), on_progress));
}

StatusOr<EvaluateResult> PairFiles::Evaluate(const Client& client, v1::EvaluateMapRequest request,
                                             const ProgressCallback& on_progress) const {
  request.set_source_hull(parts_.hull(kSource));
  request.set_target_hull(parts_.hull(kTarget));
  return NamingFiles(client.Evaluate(source(), target(), std::move(request), on_progress));
}

StatusOr<Correspondence> PairFiles::Link(const RefineResult& result) const {
  const v1::MapPair& maps = result.maps;
  FitOutcome fit{{}, {result.forward_matched, result.reverse_matched}};
  for (size_t i = 0; i + 2 < result.positions.size(); i += 3)
    fit.positions.emplace_back(&result.positions[i]);
  return NamingFiles(Correspondence::Of(
      {&source(), &target()}, {ToPointMap(maps.forward()), ToPointMap(maps.reverse())},
      {parts_.hull_use(kSource), parts_.hull_use(kTarget)}, std::move(fit)));
}

std::string PathBeside(const std::string& path, std::string_view word) {
  std::filesystem::path beside = path;
  if (path.empty()) return path;
  return beside.replace_extension(fmt::format(".{}{}", word, beside.extension().string()));
}

PointMap ToPointMap(const v1::Map& map) {
  PointMap result{{map.vertices().begin(), map.vertices().end()}, {}};
  for (int i = 0; i < std::min(map.faces_size(), map.weights_size() / 3); ++i) {
    result.points.push_back(
        {map.faces(i), {map.weights(3 * i), map.weights(3 * i + 1), map.weights(3 * i + 2)}});
  }
  return result;
}

}  // namespace smoothmap::cli
