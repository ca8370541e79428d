#include "client/io/asset_file.h"

#include <csignal>
#include <filesystem>

#include "asset/formats/fbx/archive.h"
#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "core/base/text.h"
#include "platform/posix/process.h"
#include "smoothmap/mesh_file.h"

namespace smoothmap {
namespace {

constexpr size_t kMaxNeighbours = 10'000;
constexpr size_t kMaxNeighbourBytes = size_t{4} << 30;

// Finds the files that a mesh file names.
class Neighbours {
 public:
  Neighbours(const std::string& mesh_path, const InputFiles& inputs)
      : folder_(std::filesystem::path(mesh_path).parent_path()), inputs_(inputs) {}

  // Only plain files: a name in a mesh file must not make us wait on a pipe or a device.
  StatusOr<std::string> Load(const std::string& name) {
    if (name.find('\0') != std::string::npos)
      return InvalidArgument("{} names no file", Quoted(name));
    std::error_code ignored;
    // Exporters write their own machine's paths; the file then usually lies beside the mesh.
    for (const std::filesystem::path& path :
         {folder_ / name, folder_ / std::filesystem::path(name).filename()}) {
      if (!inputs_.Allows(path) || !std::filesystem::is_regular_file(path, ignored)) continue;
      bytes_read_ += std::min(std::filesystem::file_size(path, ignored), kMaxNeighbourBytes);
      if (files_read.size() == kMaxNeighbours || bytes_read_ > kMaxNeighbourBytes) {
        return InvalidArgument(
            "the file \"{}\" is past the limit of {} files and {} GiB for a model", Printable(name),
            kMaxNeighbours, kMaxNeighbourBytes >> 30);
      }
      if (!InputFiles(folder_ / ".").Allows(path))
        notes.Add("the file \"{}\" is read from outside the model's folder", Printable(name));
      return ReadFile(files_read.emplace_back(path));
    }
    return InvalidArgument("the file \"{}\" {}", Printable(name.substr(0, 4096)),
                           inputs_.Allows(folder_ / name)
                               ? "is missing"
                               : "is not read, as it lies outside --confine");
  }

  std::vector<std::string> files_read;
  Notes notes;

 private:
  std::filesystem::path folder_;
  const InputFiles& inputs_;
  size_t bytes_read_ = 0;
};

StatusOr<Asset> ReadWith(const std::string& path, const InputFiles& inputs,
                         std::vector<std::string>* files_read) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, inputs.Read(path));
  Neighbours neighbours(path, inputs);
  const Surroundings surroundings{[&](const std::string& name) { return neighbours.Load(name); },
                                  ParseFbx};
  StatusOr<Asset> asset = ParseAsset(path, bytes, surroundings);
  SM_RETURN_IF_ERROR(At(Printable(path), asset.status()));
  if (files_read == nullptr) return asset;
  LoadMaterialFiles(asset->scene, surroundings);
  for (const std::string& note : neighbours.notes.lines()) asset->scene.notes.Add("{}", note);
  files_read->insert(files_read->end(), neighbours.files_read.begin(), neighbours.files_read.end());
  return asset;
}

}  // namespace

StatusOr<Asset> ReadAsset(const std::string& path, const InputFiles& inputs) {
  return ReadWith(path, inputs, nullptr);
}

StatusOr<Asset> ReadWholeAsset(const std::string& path, const InputFiles& inputs,
                               std::vector<std::string>& files_read) {
  return ReadWith(path, inputs, &files_read);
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

StatusOr<std::vector<OutputFile>> FilesOf(Asset asset, const std::string& path, Notes& notes) {
  SM_ASSIGN_OR_RETURN(std::vector<NamedFile> named, FormatAsset(std::move(asset), path, notes));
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
