#include "client/io/asset_file.h"

#include <csignal>
#include <filesystem>

#include "asset/formats/fbx/archive.h"
#include "asset/formats/reading.h"
#include "client/io/neighbours.h"
#include "core/base/text.h"
#include "platform/posix/process.h"
#include "smoothmap/mesh_file.h"

namespace smoothmap {

StatusOr<Asset> ReadAsset(const std::string& path, const InputFiles& inputs) {
  Neighbours neighbours(path, inputs);
  SM_ASSIGN_OR_RETURN(const ModelFile file, neighbours.Open());
  StatusOr<Asset> asset = ParseAsset(path, *file.bytes, file.surroundings);
  SM_RETURN_IF_ERROR(At(Printable(path), asset.status()));
  return asset;
}

StatusOr<Scene> ParseFbx(std::string_view bytes) {
  const StatusOr<FilterResult> run = RunFilter("smoothmap-fbx", bytes);
  if (!run.ok() || run->exit_code == 127) {
    return InvalidArgument(
        "it is FBX, which needs smoothmap-fbx beside this program or on the PATH: {}",
        run.ok() ? "its libraries cannot be loaded" : MessageOf(run.status()));
  }
  if (run->exit_code == 3) return InvalidArgument("{}", Printable(run->output));
  if (run->signal == SIGXCPU)
    return InvalidArgument("reading it takes more than the limit of 10 s and 2 s for each MiB");
  if (run->exit_code != 0)
    return InvalidArgument("the FBX reader failed on it; it is likely damaged, so export it again");
  return UnpackScene(run->output);
}

std::vector<OutputFile> PlaceFiles(std::vector<NamedFile> named, const std::string& path) {
  std::vector<OutputFile> files;
  files.reserve(named.size());
  for (NamedFile& file : named)
    files.push_back(
        {std::filesystem::path(path).replace_filename(file.name), std::move(file.content)});
  files.back().path = path;
  return files;
}

StatusOr<Mesh> ReadMesh(const std::string& path) {
  SM_ASSIGN_OR_RETURN(Asset asset, ReadAsset(path));
  return std::move(asset.mesh);
}

}  // namespace smoothmap
