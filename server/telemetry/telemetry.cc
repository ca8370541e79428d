#include "server/telemetry/telemetry.h"

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <nlohmann/json.hpp>

namespace smoothmap::server {

struct Telemetry::Sinks {
  std::unique_ptr<spdlog::logger> log;
  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& calls = prometheus::BuildCounter()
                                                       .Name("smoothmap_calls_total")
                                                       .Help("Finished calls")
                                                       .Register(registry);
  prometheus::Family<prometheus::Histogram>& latency =
      prometheus::BuildHistogram()
          .Name("smoothmap_call_seconds")
          .Help("Time from a call's start to its end")
          .Register(registry);
  prometheus::Counter& damaged = prometheus::BuildCounter()
                                     .Name("smoothmap_damaged_files_total")
                                     .Help("Stored files that were set aside")
                                     .Register(registry)
                                     .Add({});
};

Telemetry::Telemetry(bool write_log) : sinks_(std::make_unique<Sinks>()) {
  if (!write_log) return;
  sinks_->log =
      std::make_unique<spdlog::logger>("", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  sinks_->log->set_pattern(R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v)",
                           spdlog::pattern_time_type::utc);
}

Telemetry::~Telemetry() = default;

void Telemetry::Log(Level level, std::string_view event, const LogFields& fields) {
  if (sinks_->log == nullptr) return;
  nlohmann::ordered_json json = {{"event", event}};
  for (const auto& [name, value] : fields) {
    std::visit([&, &name = name](const auto& held) { json[name] = held; }, value);
  }
  // ASCII alone, so that nothing a caller sends can break a line. The pattern opens the object.
  const std::string text =
      json.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace).substr(1);
  constexpr std::array kLevels = {spdlog::level::info, spdlog::level::warn, spdlog::level::err};
  sinks_->log->log(kLevels[static_cast<size_t>(level)], spdlog::string_view_t(text));
}

void Telemetry::CallEnded(const std::string& rpc, const Status& status, double seconds,
                          LogFields fields) {
  const std::string code = absl::StatusCodeToString(status.code());
  sinks_->calls.Add({{"rpc", rpc}, {"code", code}}).Increment();
  sinks_->latency
      .Add({{"rpc", rpc}}, prometheus::Histogram::BucketBoundaries{0.003, 0.01, 0.03, 0.1, 0.3, 1,
                                                                   3, 10, 30, 100, 300})
      .Observe(seconds);
  fields.insert(fields.begin(),
                {{"rpc", rpc}, {"code", code}, {"seconds", std::round(1e6 * seconds) / 1e6}});
  if (!status.ok()) fields.emplace_back("message", MessageOf(status));
  Log(absl::IsInternal(status) ? Level::kError : Level::kInfo, "call", fields);
}

void Telemetry::FileDamaged(const std::string& path, const std::string& cause) {
  sinks_->damaged.Increment();
  Log(Level::kError, "damaged_file", {{"path", path}, {"message", cause}});
}

std::string Telemetry::Metrics(const std::vector<Reading>& readings) const {
  std::vector<prometheus::MetricFamily> families = sinks_->registry.Collect();
  for (const auto& [name, help, value] : readings) {
    prometheus::ClientMetric metric;
    metric.counter.value = metric.gauge.value = static_cast<double>(value);
    const auto type =
        name.ends_with("_total") ? prometheus::MetricType::Counter : prometheus::MetricType::Gauge;
    families.push_back({name, help, type, {metric}});
  }
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace smoothmap::server
