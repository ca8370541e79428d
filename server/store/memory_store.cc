#include <algorithm>
#include <map>
#include <mutex>

#include "core/base/bytes.h"
#include "server/store/mesh_store.h"

namespace smoothmap::server {
namespace {

class MemoryStore final : public MeshStore {
 public:
  MemoryStore(size_t budget_bytes, WhenFull when_full)
      : budget_bytes_(budget_bytes), when_full_(when_full) {}

  Status Put(const std::string& id, std::shared_ptr<const Mesh> mesh,
             const MeshReport& report) override {
    const std::scoped_lock lock(mutex_);
    if (meshes_.contains(id)) return OkStatus();
    const size_t bytes = SizeOf(*mesh);
    while (when_full_ == WhenFull::kForget && bytes > budget_bytes_ - bytes_ && !meshes_.empty()) {
      const auto oldest = std::ranges::min_element(
          meshes_, {}, [](const auto& entry) { return entry.second.arrival; });
      bytes_ -= SizeOf(*meshes_.extract(oldest).mapped().mesh);
    }
    if (bytes > budget_bytes_ - bytes_) {
      return Error(
          absl::StatusCode::kResourceExhausted,
          "the mesh takes {} bytes, and the mesh store has {} of {} free; delete meshes, or "
          "give the server a --data-dir or more --memory",
          bytes, budget_bytes_ - bytes_, budget_bytes_);
    }
    meshes_[id] = {std::move(mesh), report, ++arrivals_};
    bytes_ += bytes;
    return OkStatus();
  }

  StatusOr<MeshReport> Describe(const std::string& id) override {
    SM_ASSIGN_OR_RETURN(const Entry entry, Find(id));
    return entry.report;
  }

  StatusOr<std::shared_ptr<const Mesh>> Load(const std::string& id) override {
    SM_ASSIGN_OR_RETURN(const Entry entry, Find(id));
    return entry.mesh;
  }

  Status Delete(const std::string& id) override {
    const std::scoped_lock lock(mutex_);
    const auto removed = meshes_.extract(id);
    if (removed.empty()) return NoSuchMesh(id);
    bytes_ -= SizeOf(*removed.mapped().mesh);
    return OkStatus();
  }

  StatusOr<std::vector<std::string>> List(const std::string& after, size_t count) override {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> ids;
    for (auto entry = meshes_.upper_bound(after); entry != meshes_.end() && ids.size() < count;
         ++entry) {
      ids.push_back(entry->first);
    }
    return ids;
  }

 private:
  struct Entry {
    std::shared_ptr<const Mesh> mesh;
    MeshReport report;
    size_t arrival;
  };

  static size_t SizeOf(const Mesh& mesh) {
    constexpr size_t kBookkeeping = 512;
    return kBookkeeping + BytesOf(mesh.positions, mesh.triangles);
  }

  StatusOr<Entry> Find(const std::string& id) {
    const std::scoped_lock lock(mutex_);
    const auto entry = meshes_.find(id);
    if (entry == meshes_.end()) return NoSuchMesh(id);
    return entry->second;
  }

  const size_t budget_bytes_;
  const WhenFull when_full_;
  std::mutex mutex_;  // guards all below
  std::map<std::string, Entry> meshes_;
  size_t bytes_ = 0;
  size_t arrivals_ = 0;
};

}  // namespace

std::unique_ptr<MeshStore> MakeMemoryStore(size_t budget_bytes, WhenFull when_full) {
  return std::make_unique<MemoryStore>(budget_bytes, when_full);
}

}  // namespace smoothmap::server
