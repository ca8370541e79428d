#pragma once

#include <memory>

#include "server/cache/cache.h"
#include "server/store/mesh_store.h"

namespace smoothmap::server {

// All that calls share.
struct Backend {
  std::unique_ptr<MeshStore> meshes;
  Cache cache;
};

}  // namespace smoothmap::server
