// Values that can be computed again, bounded in bytes, least recently used out first:
//
//   SM_ASSIGN_OR_RETURN(const Artifact artifact, cache.Get(key, compute, stop));
//
// A key is computed once however many callers ask. Whoever holds an Artifact keeps its value alive,
// so eviction never disturbs a job.
#pragma once

#include <condition_variable>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "core/base/artifact_cache.h"
#include "core/base/stop.h"

namespace smoothmap::server {

class Cache {
 public:
  struct Stats {
    size_t bytes = 0;
    size_t entries = 0;
    size_t hits = 0;
    size_t misses = 0;
    size_t evictions = 0;
  };

  explicit Cache(size_t budget_bytes) : budget_bytes_(budget_bytes) {}

  // Failures are not kept: if the caller that computes fails or is cancelled, a waiting one takes
  // over. `stop` ends the wait.
  StatusOr<Artifact> Get(const std::string& key, absl::FunctionRef<StatusOr<Artifact>()> compute,
                         const StopCheck& stop);

  // Only if it is there now. It counts as no use.
  std::optional<Artifact> Find(const std::string& key) const;

  void ErasePrefix(const std::string& prefix);

  Stats stats() const;

 private:
  struct Entry {
    Artifact artifact;
    std::list<std::string>::iterator recency;
  };
  using Entries = std::map<std::string, Entry>;

  // These need the lock.
  void Insert(const std::string& key, const Artifact& artifact);
  Entries::iterator Erase(Entries::iterator entry);

  const size_t budget_bytes_;
  mutable std::mutex mutex_;  // guards all below
  std::condition_variable computed_;
  Entries entries_;
  std::list<std::string> recency_;  // oldest first
  std::set<std::string> computing_;
  Stats stats_;
};

}  // namespace smoothmap::server
