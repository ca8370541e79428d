#include "client/cli/pair_files.h"

#include <filesystem>
#include <future>

#include "asset/formats/reading.h"
#include "client/cli/command_host.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"
#include "proto/requests/mark_files.h"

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
    NoteIfCloud(paths_[side], meshes_[side], notes_);
  }
  return OkStatus();
}

Status PairFiles::Load(const InputFiles& inputs) {
  inputs_ = inputs;
  Both<Asset> assets;
  SM_RETURN_IF_ERROR(LoadBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(assets[side], ReadAsset(paths_[side], inputs_));
    if (parts_.ignored().empty() &&
        std::ranges::none_of(assets[side].scene.nodes, &Node::is_hidden))
      assets[side] = {
          .scene = {}, .pose = {}, .instances = {}, .mesh = std::move(assets[side].mesh)};
    return OkStatus();
  }));
  return TakeMeshes(assets);
}

StatusOr<Both<KeptModel>> PairFiles::LoadAndKeep(const InputFiles& inputs) {
  inputs_ = inputs;
  Both<Asset> assets;
  Both<KeptModel> models;
  SM_RETURN_IF_ERROR(LoadBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(models[side], KeptModel::Read(paths_[side], inputs_, assets[side]));
    return OkStatus();
  }));
  for (const size_t side : {kSource, kTarget})
    notes_.AddAbout(paths_[side], assets[side].scene.notes);
  SM_RETURN_IF_ERROR(TakeMeshes(assets));
  return models;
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

Status PairFiles::ReadMarks(v1::RefineMapRequest& request) {
  if (!request.has_mark_files()) return OkStatus();
  SM_RETURN_IF_ERROR(ReadContents(inputs_, *request.mutable_mark_files()));
  request.mutable_mark_files()->set_one_based(one_based_);
  return ReadMarkFiles(context().meshes, request, notes_);
}

Status PairFiles::ReadLandmarks(const std::string& path, v1::RefineMapRequest& request) {
  request.mutable_mark_files()->mutable_landmarks()->set_name(path);
  return ReadMarks(request);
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

StatusOr<Correspondence> PairFiles::Link(const Session& session, const RefineResult& result) const {
  FoundMatch found = ToFoundMatch(result);
  return NamingFiles(Correspondence::Of({session.CacheOf(source()), session.CacheOf(target())},
                                        {parts_.hull_use(kSource), parts_.hull_use(kTarget)},
                                        found.maps, std::move(found.fit)));
}

Status ReadContents(const InputFiles& inputs, v1::MarkFiles& files) {
  std::vector<const google::protobuf::FieldDescriptor*> given;
  const google::protobuf::Reflection& reflection = *v1::MarkFiles::GetReflection();
  reflection.ListFields(files, &given);
  for (const auto* field : given) {
    if (field->message_type() != v1::TableFile::descriptor()) continue;
    auto& file = static_cast<v1::TableFile&>(*reflection.MutableMessage(&files, field));
    SM_ASSIGN_OR_RETURN(*file.mutable_content(), inputs.Read(file.name()));
  }
  return OkStatus();
}

std::string PathBeside(const std::string& path, std::string_view word) {
  std::filesystem::path beside = path;
  if (path.empty()) return path;
  return beside.replace_extension(fmt::format(".{}{}", word, beside.extension().string()));
}

}  // namespace smoothmap::cli
