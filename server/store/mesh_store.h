#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/base/status.h"
#include "core/surface/repair/report.h"
#include "server/store/data_directory.h"
#include "smoothmap/mesh.h"

namespace smoothmap::server {

// Uploaded meshes, by MeshId. Thread-safe. An id that
// is not there gives NOT_FOUND.
class MeshStore {
 public:
  virtual ~MeshStore() = default;

  virtual Status Put(const std::string& id, std::shared_ptr<const Mesh> mesh,
                     const MeshReport& report) = 0;
  virtual StatusOr<MeshReport> Describe(const std::string& id) = 0;
  // The same, without the cost of making sure that the mesh itself is intact.
  virtual StatusOr<MeshReport> Glance(const std::string& id) { return Describe(id); }
  virtual StatusOr<std::shared_ptr<const Mesh>> Load(const std::string& id) = 0;
  virtual Status Delete(const std::string& id) = 0;
  // Up to `count` ids that sort after `after`, ascending.
  virtual StatusOr<std::vector<std::string>> List(const std::string& after, size_t count) = 0;
};

inline Status NoSuchMesh(const std::string& id) {
  return Error(absl::StatusCode::kNotFound, "no mesh has the id {}; upload it first", id);
}

enum class WhenFull { kRefuse, kForget };

std::unique_ptr<MeshStore> MakeMemoryStore(size_t budget_bytes, WhenFull when_full);

// Put returns only once the mesh is on the disk. Ids must have the form of a MeshId.
std::unique_ptr<MeshStore> MakeDiskStore(DataDirectory directory);

}  // namespace smoothmap::server
