#include "server/rpc/backend.h"

#include <oneapi/tbb/info.h>

#include <algorithm>

#include "platform/posix/memory.h"

namespace smoothmap::server {

StatusOr<Resources> Resources::For(const Config& config) {
  constexpr size_t kProgramBytes = size_t{32} << 20;  // code, stacks and gRPC's buffers
  constexpr size_t kLeastWorkBytes = size_t{16} << 20;
  Resources r{};
  r.threads = config.threads.value_or(tbb::info::default_concurrency());
  r.memory_bytes = config.memory_bytes.value_or(AvailableMemory() / 4 * 3);
  r.cache_bytes = config.cache_bytes.value_or(r.memory_bytes / 5);
  r.store_bytes = config.data_dir.empty() ? r.memory_bytes / 8 : 0;
  r.request_bytes =
      config.max_request_bytes.value_or(std::min(r.memory_bytes / 16, size_t{512} << 20));
  const size_t spoken_for = kProgramBytes + std::min(r.cache_bytes, r.memory_bytes) + r.store_bytes;
  if (r.memory_bytes < spoken_for + kLeastWorkBytes) {
    return InvalidArgument(
        "--memory is {} MiB, which with a --cache of {} MiB leaves less than {} MiB for work",
        r.memory_bytes >> 20, r.cache_bytes >> 20, kLeastWorkBytes >> 20);
  }
  r.waiting_bytes = std::max(r.memory_bytes / 8, r.request_bytes);
  r.work = {.bytes = r.memory_bytes - spoken_for,
            .workers = config.max_jobs.value_or(std::max<size_t>(r.threads, 2)),
            .queue_length = config.max_queue,
            .queue_bytes = config.is_private ? r.memory_bytes : r.waiting_bytes};
  return r;
}

Backend::Backend(Config given, const Resources& shares, Access rules)
    : config(std::move(given)),
      resources(shares),
      access(std::move(rules)),
      telemetry(config.write_log),
      cache(resources.cache_bytes),
      admission(resources.work),
      file_room({resources.waiting_bytes, 0, config.max_queue, 0}),
      // Each open call holds a thread. The margin is for uploads and short calls.
      calls(resources.work.workers + config.max_queue + 256) {}

StatusOr<std::unique_ptr<Backend>> Backend::Open(const Config& config) {
  SM_ASSIGN_OR_RETURN(const Resources resources, Resources::For(config));
  SM_ASSIGN_OR_RETURN(Access access, Access::Load(config.access, config.listen));
  auto backend = std::make_unique<Backend>(config, resources, std::move(access));
  if (config.data_dir.empty()) {
    backend->meshes = MakeMemoryStore(resources.store_bytes,
                                      config.is_private ? WhenFull::kForget : WhenFull::kRefuse);
    return backend;
  }
  SM_ASSIGN_OR_RETURN(const DataDirectory directory,
                      DataDirectory::Open(config.data_dir, std::bind_front(&Telemetry::FileDamaged,
                                                                           &backend->telemetry)));
  backend->meshes = MakeDiskStore(directory);
  backend->bases.emplace(directory, config.basis_disk_bytes);
  return backend;
}

StatusOr<std::optional<Ticket>> Backend::WaitForFileRoom(size_t bytes, const StopCheck& stop) {
  if (!config.is_private) return std::optional<Ticket>();
  SM_ASSIGN_OR_RETURN(Ticket ticket, file_room.Enter({.bytes = bytes, .worker = false}, {}, stop));
  return std::optional(std::move(ticket));
}

std::string Backend::Metrics() const {
  const Cache::Stats kept = cache.stats();
  const Admission::Stats work = admission.stats();
  return telemetry.Metrics({
      {"smoothmap_queue_length", "Calls that wait for memory or a worker", work.waiting},
      {"smoothmap_jobs_running", "Workers in use", work.workers},
      {"smoothmap_cache_bytes", "Memory that the cache holds", kept.bytes},
      {"smoothmap_cache_hits_total", "Cache entries found", kept.hits},
      {"smoothmap_cache_misses_total", "Cache entries computed or read from disk", kept.misses},
      {"smoothmap_cache_evictions_total", "Cache entries pushed out", kept.evictions},
      {"smoothmap_memory_budget_bytes", "The --memory in force", resources.memory_bytes},
      {"smoothmap_memory_reserved_bytes", "Estimated memory of the admitted work", work.bytes},
      {"process_resident_memory_bytes", "Resident memory", ResidentMemory()},
  });
}

}  // namespace smoothmap::server
