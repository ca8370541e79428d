#pragma once

#include <string>

#include "client/asset/asset.h"
#include "client/cli/flags.h"
#include "client/io/index_files.h"
#include "core/transfer/correspondence.h"
#include "smoothmap/client.h"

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

  // The client's calls on these meshes. A refusal of one names its file.
  StatusOr<RefineResult> Refine(const Client& client, const v1::RefineMapRequest& request,
                                const ProgressCallback& on_progress = {}) const;
  StatusOr<EvaluateResult> Evaluate(const Client& client, const v1::EvaluateMapRequest& request,
                                    const ProgressCallback& on_progress = {}) const;
  StatusOr<Correspondence> Link(const v1::MapPair& maps) const;

 private:
  template <typename T>
  StatusOr<T> NamingFiles(StatusOr<T> result) const;
  IndexContext context() const { return {{&source(), &target()}, base()}; }

  Both<std::string> paths_;
  bool one_based_ = false;
  Both<Mesh> meshes_;
};

PointMap ToPointMap(const v1::Map& map);
std::vector<VertexPair> ToPairs(const v1::VertexPairs& pairs);

}  // namespace smoothmap::cli
