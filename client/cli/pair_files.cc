#include "client/cli/pair_files.h"

#include <filesystem>
#include <future>

#include "asset/formats/reading.h"
#include "client/io/asset_file.h"
#include "client/tables/picked_points.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

StatusOr<v1::VertexPairs> ToVertexPairs(const StatusOr<std::vector<VertexPair>>& pairs) {
  SM_RETURN_IF_ERROR(pairs.status());
  v1::VertexPairs message;
  for (const auto& [source, target] : *pairs) {
    message.add_source(source);
    message.add_target(target);
  }
  return message;
}

Status SetLandmarks(const StatusOr<Landmarks>& landmarks, v1::RefineMapRequest& request) {
  SM_RETURN_IF_ERROR(landmarks.status());
  *request.mutable_landmarks() = *ToVertexPairs(landmarks->pairs);
  const std::vector<std::string>& names = landmarks->names;
  if (std::ranges::any_of(names, [](const std::string& name) { return !name.empty(); }))
    request.mutable_landmark_names()->Add(names.begin(), names.end());
  for (size_t side = 0; side < 2 && request.has_fit(); ++side) {
    v1::Fit& fit = *request.mutable_fit();
    for (const Vec3& place : landmarks->places[side])
      (side == kSource ? fit.mutable_source_places() : fit.mutable_target_places())
          ->Add(place.begin(), place.end());
  }
  return OkStatus();
}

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
    // Unlike the other formats, it cannot show that it was cut short.
    if (meshes_[side].triangles.empty() && ExtensionOf(paths_[side]) == ".obj")
      notes_.Add("{} has no faces, and is taken as a point cloud", Printable(paths_[side]));
  }
  return OkStatus();
}

Status PairFiles::Load(const InputFiles& inputs) {
  inputs_ = inputs;
  Both<Asset> assets;
  SM_RETURN_IF_ERROR(LoadBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(assets[side], ReadAsset(paths_[side], inputs_));
    if (!parts_.ignores()) assets[side].scene = {};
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
  for (const size_t side : {kSource, kTarget}) {
    files_read.insert(files_read.end(), beside[side].begin(), beside[side].end());
    notes_.AddAbout(paths_[side], assets[side].scene.notes);
  }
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
  SM_RETURN_IF_ERROR(SetLandmarks(ParseFile(path, ParseLandmarks, own), request));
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
  return SetLandmarks(PairPoints(points, paths, notes_), request);
}

Status PairFiles::ReadMask(const std::string& path, size_t side, v1::Fit& fit) const {
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> mask, ParseFile(path, ParseMask, side));
  (side == kSource ? fit.mutable_source_mask() : fit.mutable_target_mask())
      ->Add(mask.begin(), mask.end());
  return OkStatus();
}

StatusOr<v1::VertexPairs> PairFiles::ReadTruth(const std::string& path) const {
  return ToVertexPairs(ParseFile(path, ParsePairs));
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
  const std::string message = MessageOf(status);
  for (const size_t side : {kSource, kTarget}) {
    if (!message.starts_with(fmt::format("{}: ", kSideNames[side]))) continue;
    return Status(status.code(), Printable(paths_[side]) + message.substr(kSideNames[side].size()));
  }
  return status;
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

bool MayLeaveUnmatched(const v1::Fit& fit) {
  return fit.partial() != v1::PARTIAL_UNSPECIFIED ||
         fit.source_mask_size() + fit.target_mask_size() > 0;
}

std::vector<VertexPair> ToPairs(const v1::VertexPairs& pairs) {
  std::vector<VertexPair> result(pairs.source_size());
  for (int i = 0; i < pairs.source_size(); ++i) result[i] = {pairs.source(i), pairs.target(i)};
  return result;
}

Landmarks LandmarksOf(const v1::RefineMapRequest& request) {
  Landmarks landmarks{ToPairs(request.landmarks()),
                      {request.landmark_names().begin(), request.landmark_names().end()}};
  landmarks.names.resize(landmarks.pairs.size());
  return landmarks;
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
