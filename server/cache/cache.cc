#include "server/cache/cache.h"

#include <absl/cleanup/cleanup.h>

#include <chrono>

namespace smoothmap::server {

StatusOr<Artifact> Cache::Get(const std::string& key,
                              absl::FunctionRef<StatusOr<Artifact>()> compute,
                              const StopCheck& stop) {
  std::unique_lock lock(mutex_);
  while (computing_.contains(key)) {
    computed_.wait_for(lock, std::chrono::milliseconds(10));
    lock.unlock();
    SM_RETURN_IF_ERROR(CheckStop(stop));
    lock.lock();
  }
  if (const auto entry = entries_.find(key); entry != entries_.end()) {
    recency_.splice(recency_.end(), recency_, entry->second.recency);
    ++stats_.hits;
    return entry->second.artifact;
  }
  ++stats_.misses;
  computing_.insert(key);
  const absl::Cleanup wake_waiters = [&] {
    if (!lock.owns_lock()) lock.lock();
    computing_.erase(key);
    computed_.notify_all();
  };
  lock.unlock();
  StatusOr<Artifact> artifact = compute();
  lock.lock();
  if (artifact.ok() && artifact->bytes <= budget_bytes_) Insert(key, *artifact);
  return artifact;
}

std::optional<Artifact> Cache::Find(const std::string& key) const {
  const std::scoped_lock lock(mutex_);
  const auto entry = entries_.find(key);
  return entry == entries_.end() ? std::nullopt : std::optional(entry->second.artifact);
}

void Cache::Insert(const std::string& key, const Artifact& artifact) {
  while (stats_.bytes + artifact.bytes > budget_bytes_) {
    Erase(entries_.find(recency_.front()));
    ++stats_.evictions;
  }
  entries_[key] = {artifact, recency_.insert(recency_.end(), key)};
  stats_.bytes += artifact.bytes;
  ++stats_.entries;
}

Cache::Entries::iterator Cache::Erase(Entries::iterator entry) {
  stats_.bytes -= entry->second.artifact.bytes;
  --stats_.entries;
  recency_.erase(entry->second.recency);
  return entries_.erase(entry);
}

void Cache::ErasePrefix(const std::string& prefix) {
  const std::scoped_lock lock(mutex_);
  auto entry = entries_.lower_bound(prefix);
  while (entry != entries_.end() && entry->first.starts_with(prefix)) entry = Erase(entry);
}

Cache::Stats Cache::stats() const {
  const std::scoped_lock lock(mutex_);
  return stats_;
}

}  // namespace smoothmap::server
