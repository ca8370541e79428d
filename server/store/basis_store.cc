#include "server/store/basis_store.h"

#include <algorithm>
#include <cstring>

namespace smoothmap::server {
namespace {

// A basis file's description is this, then its key. Its body is the eigenvalues as float64, then a
// FloatMatrix's storage.
struct BasisShape {
  uint64_t revision;
  uint64_t vertices;
  uint64_t size;

  size_t MatrixFloats() const { return vertices * RoundUp(size, FloatMatrix::kColumnTile); }
  size_t BodyBytes() const { return size * sizeof(double) + MatrixFloats() * sizeof(float); }
  std::string Description(const std::string& key) const {
    return std::string(BytesIn(std::span(this, 1))) + key;
  }
};

}  // namespace

BasisStore::BasisStore(DataDirectory directory, size_t budget_bytes)
    : directory_(std::move(directory)), budget_bytes_(budget_bytes) {
  MakeRoom(0);
}

std::optional<Eigenbasis> BasisStore::Load(const std::string& key) const {
  const StatusOr<StoredFile> stored = directory_.Read(directory_.bases() / key);
  if (!stored.ok()) return std::nullopt;
  BasisShape shape{};
  std::memcpy(&shape, stored->description.data(),
              std::min(sizeof(shape), stored->description.size()));
  if (shape.revision != kEigenbasisRevision || stored->description != shape.Description(key) ||
      stored->body_bytes != shape.BodyBytes()) {
    return std::nullopt;
  }
  Eigenbasis basis{std::vector<double>(shape.size), FloatMatrix(shape.vertices, shape.size)};
  const Status read =
      directory_.ReadBody(*stored, {WritableBytes(basis.values.data(), shape.size),
                                    WritableBytes(basis.functions.Row(0), shape.MatrixFloats())});
  if (!read.ok()) return std::nullopt;
  std::error_code ignored;
  std::filesystem::last_write_time(stored->path, std::filesystem::file_time_type::clock::now(),
                                   ignored);
  return basis;
}

Status BasisStore::Save(const std::string& key, const Eigenbasis& basis) const {
  constexpr size_t kHeaderAllowance = 512;
  const BasisShape shape{kEigenbasisRevision, basis.functions.rows(), basis.size()};
  if (shape.BodyBytes() + kHeaderAllowance > budget_bytes_) return OkStatus();
  MakeRoom(shape.BodyBytes() + kHeaderAllowance);
  // A basis lost to a power cut is only computed again, so it is not worth a sync.
  SM_RETURN_IF_ERROR(directory_.Write(
      directory_.bases() / key, shape.Description(key),
      {BytesIn(basis.values), BytesIn(std::span(basis.functions.Row(0), shape.MatrixFloats()))},
      false));
  MakeRoom(0);  // others may have written meanwhile
  return OkStatus();
}

void BasisStore::MakeRoom(size_t bytes) const {
  std::vector<std::tuple<std::filesystem::file_time_type, size_t, std::filesystem::path>> files;
  std::error_code error;
  for (const std::filesystem::path& path : FilesIn(directory_.bases())) {
    const size_t size = std::filesystem::file_size(path, error);
    if (error) continue;
    files.emplace_back(std::filesystem::last_write_time(path, error), size, path);
    bytes += size;
  }
  std::sort(files.begin(), files.end());
  for (const auto& [time, size, path] : files) {
    if (bytes <= budget_bytes_) return;
    std::filesystem::remove(path, error);
    bytes -= size;
  }
}

void BasisStore::ErasePrefix(const std::string& prefix) const {
  std::error_code ignored;
  for (const std::filesystem::path& path : FilesIn(directory_.bases())) {
    if (path.filename().string().starts_with(prefix)) std::filesystem::remove(path, ignored);
  }
}

}  // namespace smoothmap::server
