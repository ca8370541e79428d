#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <mutex>
#include <set>

#include "core/base/bytes.h"
#include "core/surface/mesh/mesh_id.h"
#include "server/store/mesh_store.h"

namespace smoothmap::server {
namespace {

// A mesh file's description: these as uint64, then the two areas as float64.
constexpr std::array kStoredCounts = {
    &MeshReport::vertices,        &MeshReport::triangles,         &MeshReport::components,
    &MeshReport::welded_vertices, &MeshReport::stray_vertices,    &MeshReport::loose_vertices,
    &MeshReport::repeated_faces,  &MeshReport::degenerate_faces,  &MeshReport::flipped_faces,
    &MeshReport::open_edges,      &MeshReport::non_manifold_edges};
using ReportWords = std::array<uint64_t, kStoredCounts.size() + 2>;

ReportWords Encode(const MeshReport& report) {
  ReportWords words{};
  for (size_t i = 0; i < kStoredCounts.size(); ++i) words[i] = report.*kStoredCounts[i];
  words[kStoredCounts.size()] = std::bit_cast<uint64_t>(report.area);
  words.back() = std::bit_cast<uint64_t>(report.loose_area_share);
  return words;
}

MeshReport Decode(std::string_view description) {
  ReportWords words{};
  std::memcpy(words.data(), description.data(), std::min(sizeof(words), description.size()));
  MeshReport report;
  for (size_t i = 0; i < kStoredCounts.size(); ++i) report.*kStoredCounts[i] = words[i];
  report.area = std::bit_cast<double>(words[kStoredCounts.size()]);
  report.loose_area_share = std::bit_cast<double>(words.back());
  return report;
}

// A file's body is what MeshId hashes, so its checksum is its name. The directory is the only
// record, and so replicas that share it always agree.
class DiskStore final : public MeshStore {
 public:
  explicit DiskStore(DataDirectory directory) : directory_(std::move(directory)) {}

  Status Put(const std::string& id, std::shared_ptr<const Mesh> mesh,
             const MeshReport& report) override {
    // Whoever wrote it may not have synced the folder yet.
    if (Verify(id).ok()) return directory_.SyncFolder(directory_.meshes());
    const std::array<uint64_t, 2> counts = {mesh->vertex_count(), mesh->triangle_count()};
    return directory_.Write(PathOf(id), BytesIn(Encode(report)),
                            {BytesIn(counts), BytesIn(mesh->positions), BytesIn(mesh->triangles)},
                            true);
  }

  StatusOr<MeshReport> Describe(const std::string& id) override {
    std::unique_lock lock(mutex_);
    const bool verified = verified_.contains(id);
    lock.unlock();
    if (!verified) SM_RETURN_IF_ERROR(Verify(id));
    return Glance(id);
  }

  StatusOr<MeshReport> Glance(const std::string& id) override {
    SM_ASSIGN_OR_RETURN(const StoredFile stored, Open(id));
    return Decode(stored.description);
  }

  StatusOr<std::shared_ptr<const Mesh>> Load(const std::string& id) override {
    SM_ASSIGN_OR_RETURN(const StoredFile stored, Open(id));
    const MeshReport report = Decode(stored.description);
    std::array<uint64_t, 2> counts{};
    Mesh mesh{std::vector<double>(3 * report.vertices),
              std::vector<uint32_t>(3 * report.triangles)};
    SM_RETURN_IF_ERROR(
        Named(id, directory_.ReadBody(
                      stored, {WritableBytes(counts.data(), 2),
                               WritableBytes(mesh.positions.data(), mesh.positions.size()),
                               WritableBytes(mesh.triangles.data(), mesh.triangles.size())})));
    return std::make_shared<const Mesh>(std::move(mesh));
  }

  Status Delete(const std::string& id) override {
    if (unlink(PathOf(id).c_str()) != 0) return Named(id, LastSystemError());
    return directory_.SyncFolder(directory_.meshes());
  }

  StatusOr<std::vector<std::string>> List(const std::string& after, size_t count) override {
    std::vector<std::string> ids;
    for (const std::filesystem::path& path : FilesIn(directory_.meshes())) {
      const std::string id = path.stem();
      if (path.extension() == ".mesh" && IsMeshId(id) && id > after) ids.push_back(id);
    }
    std::sort(ids.begin(), ids.end());
    ids.resize(std::min(ids.size(), count));
    return ids;
  }

 private:
  static Status Named(const std::string& id, const Status& status) {
    return absl::IsNotFound(status) ? NoSuchMesh(id) : status;
  }

  std::filesystem::path PathOf(const std::string& id) const {
    return directory_.meshes() / (id + ".mesh");
  }

  StatusOr<StoredFile> Open(const std::string& id) const {
    StatusOr<StoredFile> stored = directory_.Read(PathOf(id));
    SM_RETURN_IF_ERROR(Named(id, stored.status()));
    const MeshReport report = Decode(stored->description);
    if (stored->body_digest == id &&
        stored->body_bytes == 16 + 24 * report.vertices + 12 * report.triangles)
      return stored;
    return Named(id, directory_.SetAside(*stored, "it holds another mesh than its name says"));
  }

  Status Verify(const std::string& id) {
    constexpr size_t kMostRemembered = 50'000;
    SM_ASSIGN_OR_RETURN(const StoredFile stored, Open(id));
    SM_RETURN_IF_ERROR(Named(id, directory_.ReadBody(stored, {})));
    const std::scoped_lock lock(mutex_);
    if (verified_.size() >= kMostRemembered) verified_.clear();
    verified_.insert(id);
    return OkStatus();
  }

  const DataDirectory directory_;
  std::mutex mutex_;
  std::set<std::string> verified_;  // read to the end since the server started; guarded by mutex_
};

}  // namespace

std::unique_ptr<MeshStore> MakeDiskStore(DataDirectory directory) {
  return std::make_unique<DiskStore>(std::move(directory));
}

}  // namespace smoothmap::server
