// The files of --data-dir: versioned, checksummed, and whole or absent. Several servers may share
// one directory. docs/operations.md gives the layout.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "platform/posix/file.h"

namespace smoothmap::server {

// An open file whose header has been checked.
struct StoredFile {
  std::filesystem::path path;
  PosixFile file;
  std::string description;
  size_t body_bytes;
  std::string body_digest;
};

class DataDirectory {
 public:
  using DamageReport = std::function<void(const std::string& path, const std::string& cause)>;

  // Makes the folders, and clears away what killed writers left.
  static StatusOr<DataDirectory> Open(const std::filesystem::path& root, DamageReport on_damage);

  std::filesystem::path meshes() const { return root_ / "meshes"; }
  std::filesystem::path bases() const { return root_ / "bases"; }

  // With `durable`, the file is on the disk when this returns.
  Status Write(const std::filesystem::path& path, std::string_view description,
               const std::vector<std::string_view>& body, bool durable) const;
  Status SyncFolder(const std::filesystem::path& folder) const;

  // These three set a damaged file aside, report it, and say NOT_FOUND.
  StatusOr<StoredFile> Read(const std::filesystem::path& path) const;
  // Fills `parts` from the start of the body, and checks all of it.
  Status ReadBody(const StoredFile& stored, const std::vector<std::span<char>>& parts) const;
  Status SetAside(const StoredFile& stored, const std::string& cause) const;

 private:
  DataDirectory(std::filesystem::path root, DamageReport on_damage)
      : root_(std::move(root)), on_damage_(std::move(on_damage)) {}

  std::filesystem::path root_;
  DamageReport on_damage_;
};

// The entries of a folder; none if it cannot be read.
std::vector<std::filesystem::path> FilesIn(const std::filesystem::path& folder);

template <typename T>
std::span<char> WritableBytes(T* values, size_t count) {
  return {reinterpret_cast<char*>(values), count * sizeof(T)};
}

}  // namespace smoothmap::server
