#include "client/io/asset_file.h"

#include <filesystem>

#include "asset/formats/reading.h"
#include "client/io/neighbours.h"
#include "core/base/text.h"

#include "smoothmap/mesh_file.h"

namespace smoothmap {

StatusOr<Asset> ReadAsset(const std::string& path, const InputFiles& inputs) {
  Neighbours neighbours(path, inputs);
  SM_ASSIGN_OR_RETURN(const ModelFile file, neighbours.Open());
  StatusOr<Asset> asset = ParseAsset(path, *file.bytes, file.surroundings);
  SM_RETURN_IF_ERROR(At(Printable(path), asset.status()));
  return asset;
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
