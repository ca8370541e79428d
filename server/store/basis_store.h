#pragma once

#include <optional>
#include <string>

#include "core/surface/spectral/eigenbasis.h"
#include "server/store/data_directory.h"

namespace smoothmap::server {

// Eigenbases on disk, so that a restart is warm. They can be computed again: past the budget the
// least recently used go. Keys start with the mesh id and are fit for file names. Thread-safe.
class BasisStore {
 public:
  BasisStore(DataDirectory directory, size_t budget_bytes);

  // Nothing if it is missing, damaged, or of another kEigenbasisRevision.
  std::optional<Eigenbasis> Load(const std::string& key) const;
  Status Save(const std::string& key, const Eigenbasis& basis) const;
  void ErasePrefix(const std::string& prefix) const;

 private:
  // Removes files until `bytes` more would fit.
  void MakeRoom(size_t bytes) const;

  DataDirectory directory_;
  size_t budget_bytes_;
};

}  // namespace smoothmap::server
