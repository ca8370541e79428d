#include "server/daemon/settings.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>

#include <CLI/CLI.hpp>

#include "core/base/status.h"

namespace smoothmap::server {
namespace {

constexpr const char* kServerFooter =
    R"(Every flag can be set in the environment: --data-dir is SMOOTHMAP_DATA_DIR.
Sizes take a unit, as in 512MiB or 4G.

Examples:
  smoothmap-server --listen 127.0.0.1:50051 --data-dir /var/lib/smoothmap
  smoothmap-server --listen 0.0.0.0:50051 --tls-cert cert.pem --tls-key key.pem --token-file tokens

Exit codes: 0 drained, 1 cannot listen, 2 a wrong setting)";

// Declares flags under a heading, each with its environment variable.
class SettingGroup {
 public:
  SettingGroup(CLI::App& app, std::string heading) : app_(app), heading_(std::move(heading)) {}

  void Text(const std::string& name, std::string& value, const std::string& kind,
            const std::string& help) {
    // An unset shell variable must not quietly turn off tokens or the data directory.
    Finish(app_.add_option(name, value, help)->capture_default_str(), name)
        ->type_name(kind)
        ->check([](const std::string& text) { return text.empty() ? "the value is empty" : ""; });
  }

  void Switch(const std::string& name, bool& value, const std::string& help) {
    Finish(app_.add_flag(name, value, help), name);
  }

  template <typename T>
  CLI::Option* Number(const std::string& name, T& value, double least, double greatest,
                      const std::string& help) {
    const auto store = [=, &value](const std::string& text) {
      double number = 0;
      if (!absl::SimpleAtod(text, &number) || !(number >= least && number <= greatest)) {
        throw CLI::ValidationError(name,
                                   fmt::format("must be a number from {} to {}", least, greatest));
      }
      value = static_cast<std::conditional_t<std::is_same_v<T, double>, double, size_t>>(number);
    };
    CLI::Option* const option =
        app_.add_option_function<std::string>(name, store, help)->type_name("N");
    if constexpr (std::is_arithmetic_v<T>) option->default_str(fmt::format("{}", value));
    return Finish(option, name);
  }

  template <typename T>
  void Size(const std::string& name, T& value, double least, double greatest,
            const std::string& help) {
    Number(name, value, least, greatest, help)
        ->type_name("SIZE")
        ->transform(CLI::AsSizeValue(false).description(""));
  }

 private:
  CLI::Option* Finish(CLI::Option* option, const std::string& name) const {
    return option->group(heading_)->envname(
        "SMOOTHMAP_" + absl::AsciiStrToUpper(absl::StrReplaceAll(name.substr(2), {{"-", "_"}})));
  }

  CLI::App& app_;
  std::string heading_;
};

void Declare(CLI::App& app, Settings& settings) {
  constexpr double kHuge = 1e15;
  Config& c = settings.config;
  SettingGroup service(app, "Service");
  service.Text("--listen", c.listen, "HOST:PORT", "For gRPC; port 0 picks a free one");
  service.Text("--metrics-listen", settings.metrics_listen, "HOST:PORT",
               "For /metrics and /healthz over HTTP; off by default");
  service.Text("--data-dir", c.data_dir, "DIR",
               "Keep meshes and bases here; without it they live in memory");
  service.Number("--threads", c.threads, 1, 1024, "Solver threads; default one a core");
  service.Number("--stall-timeout", c.stall_seconds, 0.1, 1e6,
                 "Seconds that a caller may keep a stream waiting");
  service.Number("--drain-timeout", c.drain_seconds, 0, 1e6,
                 "Seconds that open calls get after SIGTERM");
  service.Switch(
      "--private", c.is_private,
      "Serve the parent process: exit when standard input closes, and forget old meshes");

  SettingGroup access(app, "Access");
  access.Text("--tls-cert", c.access.tls_certificate, "FILE", "The server's PEM certificate chain");
  access.Text("--tls-key", c.access.tls_key, "FILE", "Its PEM key");
  access.Text("--tls-client-ca", c.access.tls_client_ca, "FILE",
              "Demand a client certificate from this CA");
  access.Text("--token-file", c.access.token_file, "FILE",
              "Demand one of these bearer tokens, one a line");
  access.Switch("--allow-unauthenticated", c.access.allow_unauthenticated,
                "Listen beyond loopback with neither");

  SettingGroup limits(app, "Limits");
  limits.Size("--memory", c.memory_bytes, 0, kHuge,
              "The whole budget; default 3/4 of the machine or container");
  limits.Size("--cache", c.cache_bytes, 0, kHuge, "Its share for bases and factors; default 1/5");
  limits.Size("--basis-disk", c.basis_disk_bytes, 0, kHuge, "Disk for bases");
  limits.Size("--max-request", c.max_request_bytes, 1024, INT32_MAX,
              "One message, or a transfer's files; default 1/16 of the memory, at most 512MiB");
  limits.Number("--max-vertices", c.max_vertices, 3, kMaxVertices, "Of a mesh");
  limits.Number("--max-triangles", c.max_triangles, 1, kMaxTriangles, "Of a mesh");
  limits.Number("--max-basis-size", c.max_basis_size, 1, kMaxBasisSize,
                "Eigenfunctions of a request");
  limits.Number("--max-rounds", c.max_rounds, 1, kMaxRounds, "Of a request");
  limits.Number("--max-landmarks", c.max_landmarks, kMinLandmarks, kMaxLandmarks, "Of a request");
  limits.Number("--max-jobs", c.max_jobs, 1, 1024,
                "Jobs at once; default one a thread, at least 2");
  limits.Number("--max-queue", c.max_queue, 0, 10'000, "Calls that may wait");
}

}  // namespace

std::variant<Settings, int> ParseSettings(int argc, const char* const* argv) {
  Settings settings;
  settings.config.listen = "127.0.0.1:50051";
  settings.config.write_log = true;
  CLI::App app("Serves smoothmap.v1.CorrespondenceService.", "smoothmap-server");
  app.set_version_flag("--version", "smoothmap-server " SMOOTHMAP_VERSION);
  app.footer(kServerFooter);
  Declare(app, settings);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (Config& config = settings.config; config.is_private) {
    const Config given = config;
    config.MakePrivate();
    if (app.count("--max-queue") > 0) config.max_queue = given.max_queue;
    if (app.count("--stall-timeout") > 0) config.stall_seconds = given.stall_seconds;
  }
  return settings;
}

}  // namespace smoothmap::server
