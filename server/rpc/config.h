#pragma once

#include <optional>
#include <string>

#include "core/base/limits.h"
#include "server/access/access_config.h"

namespace smoothmap::server {

// docs/operations.md says what each setting does. Unset ones follow from the machine.
struct Config {
  std::string listen;    // HOST:PORT; empty serves in process only
  std::string data_dir;  // empty keeps meshes in memory
  AccessConfig access;
  bool write_log = false;
  bool is_private = false;  // see MakePrivate

  std::optional<size_t> threads;
  std::optional<size_t> memory_bytes;
  std::optional<size_t> cache_bytes;
  size_t basis_disk_bytes = size_t{4} << 30;

  size_t max_vertices = kMaxVertices;
  size_t max_triangles = kMaxTriangles;
  size_t max_basis_size = kMaxBasisSize;
  size_t max_rounds = kMaxRounds;
  size_t max_landmarks = kMaxLandmarks;
  std::optional<size_t> max_request_bytes;
  std::optional<size_t> max_jobs;
  size_t max_queue = 64;

  double stall_seconds = 30;
  double drain_seconds = 60;

  // For one client, which has no other server to turn to, may be suspended, and uploads again what
  // a full store has forgotten.
  void MakePrivate() {
    is_private = true;
    max_queue = 1024;
    stall_seconds = 1e6;
  }
};

}  // namespace smoothmap::server
