// What the server tells its operator: a JSON line for each event, and Prometheus metrics.
#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "core/base/status.h"

namespace smoothmap::server {

using LogFields = std::vector<std::pair<std::string, std::variant<std::string, size_t, double>>>;

// A figure that is kept elsewhere, and read when metrics are scraped.
struct Reading {
  std::string name;  // a counter if it ends in "_total", and else a gauge
  std::string help;
  size_t value;
};

// Thread-safe.
class Telemetry {
 public:
  enum class Level { kInfo, kWarning, kError };

  // Lines go to standard error, if at all.
  explicit Telemetry(bool write_log);
  ~Telemetry();

  void Log(Level level, std::string_view event, const LogFields& fields);
  void CallEnded(const std::string& rpc, const Status& status, double seconds, LogFields fields);
  void FileDamaged(const std::string& path, const std::string& cause);

  // In Prometheus's text format.
  std::string Metrics(const std::vector<Reading>& readings) const;

 private:
  struct Sinks;
  std::unique_ptr<Sinks> sinks_;
};

}  // namespace smoothmap::server
