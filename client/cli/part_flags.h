#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "client/cli/flags.h"
#include "core/surface/hull/prepare.h"
#include "smoothmap/v1/transfer.pb.h"

namespace smoothmap::cli {

// --hull and --ignore: what of a mesh is matched.
class PartFlags {
 public:
  void Declare(Flags& flags);

  // UNSPECIFIED without the flag.
  v1::HullUse hull(size_t side) const;
  HullUse hull_use(size_t side) const { return static_cast<HullUse>(std::max(hull(side) - 1, 0)); }

  // The assets' meshes, less what is ignored. Fails on a name that none of them has.
  StatusOr<std::vector<Mesh>> MeshesOf(std::span<const Asset> assets) const;
  // For a list of pairs, of which only some may have a name.
  void AllowUnknownNames() { checks_names_ = false; }
  const std::vector<std::string>& ignored() const { return ignored_; }

  void AddTo(v1::TransferSpec& spec) const;

 private:
  std::string hull_;
  std::vector<std::string> ignored_;
  bool checks_names_ = true;
};

}  // namespace smoothmap::cli
