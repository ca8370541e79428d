#include "client/cli/pair_files.h"

#include <future>

#include "client/io/asset_file.h"
#include "client/text/file.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

template <typename Parser, typename... Args>
auto ParseFile(const std::string& path, Parser parse, const Args&... args)
    -> decltype(parse("", args...)) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  auto parsed = parse(bytes, args...);
  SM_RETURN_IF_ERROR(At(Printable(path), parsed.status()));
  return parsed;
}

StatusOr<v1::VertexPairs> ToVertexPairs(const StatusOr<std::vector<VertexPair>>& pairs) {
  SM_RETURN_IF_ERROR(pairs.status());
  v1::VertexPairs message;
  for (const auto& [source, target] : *pairs) {
    message.add_source(source);
    message.add_target(target);
  }
  return message;
}

}  // namespace

void PairFiles::Declare(Flags& flags) {
  flags.Add("SOURCE", paths_[kSource], "A mesh: OBJ, OFF, PLY, STL, glTF or GLB").Required();
  flags.Add("TARGET", paths_[kTarget], "Another").Required();
  flags.Add("--one-based", one_based_, "Indices in maps, landmarks and truth count from 1");
}

Status PairFiles::Load(Both<Asset>* assets) {
  const auto load = [&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(Asset asset, ReadAsset(paths_[side]));
    meshes_[side] = ToMesh(asset);
    if (assets != nullptr) (*assets)[side] = std::move(asset);
    return OkStatus();
  };
  std::future<Status> target = std::async(std::launch::async, load, kTarget);
  Status status = load(kSource);
  status.Update(target.get());
  return status;
}

StatusOr<v1::MapPair> PairFiles::ReadMaps(const Both<std::string>& paths) const {
  v1::MapPair maps;
  for (const size_t side : {kSource, kTarget}) {
    if (paths[side].empty()) continue;
    SM_ASSIGN_OR_RETURN(const PointMap map, ParseFile(paths[side], ParseMap, context(), side));
    v1::Map& out = side == kSource ? *maps.mutable_forward() : *maps.mutable_reverse();
    out.mutable_vertices()->Add(map.vertices.begin(), map.vertices.end());
    for (const auto& [face, weights] : map.points) {
      out.add_faces(face);
      out.mutable_weights()->Add(weights.begin(), weights.end());
    }
  }
  return maps;
}

StatusOr<v1::VertexPairs> PairFiles::ReadLandmarks(const std::string& path) const {
  return ToVertexPairs(ParseFile(path, ParseLandmarks, context()));
}

StatusOr<v1::VertexPairs> PairFiles::ReadTruth(const std::string& path) const {
  return ToVertexPairs(ParseFile(path, ParsePairs, context()));
}

StatusOr<v1::VertexPairs> PairFiles::ReadVts(const Both<std::string>& paths) const {
  SM_ASSIGN_OR_RETURN(const auto source, ParseFile(paths[kSource], ParseVts, context(), kSource));
  SM_ASSIGN_OR_RETURN(const auto target, ParseFile(paths[kTarget], ParseVts, context(), kTarget));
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

template <typename T>
StatusOr<T> PairFiles::NamingFiles(StatusOr<T> result) const {
  const std::string message = MessageOf(result.status());
  for (const size_t side : {kSource, kTarget}) {
    if (!message.starts_with(fmt::format("{}: ", kSideNames[side]))) continue;
    return Status(result.status().code(),
                  Printable(paths_[side]) + message.substr(kSideNames[side].size()));
  }
  return result;
}

StatusOr<RefineResult> PairFiles::Refine(const Client& client, const v1::RefineMapRequest& request,
                                         const ProgressCallback& on_progress) const {
  return NamingFiles(client.Refine(source(), target(), request, on_progress));
}

StatusOr<EvaluateResult> PairFiles::Evaluate(const Client& client,
                                             const v1::EvaluateMapRequest& request,
                                             const ProgressCallback& on_progress) const {
  return NamingFiles(client.Evaluate(source(), target(), request, on_progress));
}

StatusOr<Correspondence> PairFiles::Link(const v1::MapPair& maps) const {
  return NamingFiles(Correspondence::Of({&source(), &target()},
                                        {ToPointMap(maps.forward()), ToPointMap(maps.reverse())}));
}

std::vector<VertexPair> ToPairs(const v1::VertexPairs& pairs) {
  std::vector<VertexPair> result(pairs.source_size());
  for (int i = 0; i < pairs.source_size(); ++i) result[i] = {pairs.source(i), pairs.target(i)};
  return result;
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
