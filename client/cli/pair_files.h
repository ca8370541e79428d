#pragma once

#include <string>

#include "client/cli/flags.h"
#include "client/io/asset.h"
#include "client/io/index_files.h"
#include "smoothmap/v1/map.pb.h"

namespace smoothmap::cli {

// The two meshes of a command, and the files whose indices refer to them.
class PairFiles {
 public:
  PairFiles() = default;
  PairFiles(Both<std::string> paths, bool one_based)
      : paths_(std::move(paths)), one_based_(one_based) {}

  // SOURCE, TARGET and --one-based.
  void Declare(Flags& flags);

  // `assets`, if given, gets all else that the files hold.
  Status Load(Both<Asset>* assets = nullptr);

  const Mesh& source() const { return meshes_[kSource]; }
  const Mesh& target() const { return meshes_[kTarget]; }
  const Both<Mesh>& meshes() const { return meshes_; }
  const Both<std::string>& paths() const { return paths_; }
  uint32_t base() const { return one_based_ ? 1 : 0; }

  // An empty path leaves that direction unset.
  StatusOr<v1::MapPair> ReadMaps(const Both<std::string>& paths) const;
  StatusOr<v1::VertexPairs> ReadLandmarks(const std::string& path) const;
  StatusOr<v1::VertexPairs> ReadTruth(const std::string& path) const;
  StatusOr<v1::VertexPairs> ReadVts(const Both<std::string>& paths) const;

  // A refusal of "source" or "target", with the file's name in its place.
  Status NameFile(const Status& status) const;

 private:
  IndexContext context() const { return {{&source(), &target()}, base()}; }

  Both<std::string> paths_;
  bool one_based_ = false;
  Both<Mesh> meshes_;
};

PointMap ToPointMap(const v1::Map& map);

}  // namespace smoothmap::cli
