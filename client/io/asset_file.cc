#include "client/io/asset_file.h"

#include "client/io/parsers.h"
#include "client/text/encoding.h"
#include "client/text/file.h"
#include "core/base/text.h"
#include "smoothmap/mesh_file.h"

namespace smoothmap {
namespace {

StatusOr<Asset> ParseAsset(const std::string& path, std::string_view bytes) {
  if (bytes.empty()) return InvalidArgument("the file is empty");
  const std::string extension = ExtensionOf(path);
  if (extension == ".ply") return ParsePly(bytes);
  if (extension == ".off") return ParseOff(bytes);
  if (extension == ".obj") return ParseObj(bytes);
  return InvalidArgument("unknown format; export OBJ, OFF or PLY");
}

}  // namespace

StatusOr<Asset> ReadAsset(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  StatusOr<Asset> asset = ParseAsset(path, bytes);
  if (asset.ok() && asset->polygons.size() == 0) {
    asset = InvalidArgument("it has {} vertices but no faces; export a surface, not points",
                            asset->vertex_count());
  }
  SM_RETURN_IF_ERROR(At(Printable(path), asset.status()));
  return asset;
}

StatusOr<Mesh> ReadMesh(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const Asset asset, ReadAsset(path));
  return ToMesh(asset);
}

}  // namespace smoothmap
