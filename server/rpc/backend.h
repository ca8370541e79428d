#pragma once

#include <memory>
#include <optional>

#include "server/access/access.h"
#include "server/admission/admission.h"
#include "server/admission/call_tracker.h"
#include "server/cache/cache.h"
#include "server/rpc/config.h"
#include "server/store/basis_store.h"
#include "server/store/mesh_store.h"
#include "server/telemetry/telemetry.h"

namespace smoothmap::server {

// The settings that follow from the machine, and the shares of the memory budget.
struct Resources {
  size_t threads;
  size_t memory_bytes;
  size_t cache_bytes;
  size_t store_bytes;  // for meshes, without a data directory
  size_t request_bytes;
  size_t waiting_bytes;  // of the requests and files of all calls that wait
  Admission::Capacity work;

  static StatusOr<Resources> For(const Config& config);
};

// All that calls share.
struct Backend {
  static StatusOr<std::unique_ptr<Backend>> Open(const Config& config);
  Backend(Config given, const Resources& shares, Access rules);

  // A private server's callers have no other to turn to. So where a full queue would refuse them,
  // they wait, before they send their files.
  StatusOr<std::optional<Ticket>> WaitForFileRoom(size_t bytes, const StopCheck& stop);

  std::string Metrics() const;

  const Config config;
  const Resources resources;
  const Access access;
  Telemetry telemetry;
  std::unique_ptr<MeshStore> meshes;
  std::optional<BasisStore> bases;
  Cache cache;
  Admission admission;
  Admission file_room;
  CallTracker calls;
};

}  // namespace smoothmap::server
