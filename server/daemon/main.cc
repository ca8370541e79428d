#include <grpc/support/log.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <optional>
#include <thread>

#include "platform/posix/memory.h"
#include "server/daemon/admin_endpoint.h"
#include "server/daemon/settings.h"

namespace smoothmap::server {
namespace {

using Level = Telemetry::Level;

// So that every line on standard error is JSON.
void LogForGrpc(gpr_log_func_args* entry) {
  static auto* const kLog = new Telemetry(true);  // gRPC may log during exit
  kLog->Log(Level::kWarning, "grpc", {{"message", entry->message}});
}

// The pipe closes however the parent ends, even if it is killed.
void ExitWithStandardInput() {
  std::thread([] {
    for (char byte = 0; read(STDIN_FILENO, &byte, 1) > 0;) continue;
    _exit(0);
  }).detach();
}

// The kernel spares process 1 the default action, so as that it must end itself.
void EndOnNextSignal(const sigset_t& signals) {
  if (getpid() == 1) {
    for (const int number : {SIGINT, SIGTERM})
      std::signal(number, [](int received) { _exit(128 + received); });
  }
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

Status Serve(const Settings& settings) {
  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  TuneAllocator();
  gpr_set_log_function(LogForGrpc);
  if (settings.config.is_private) ExitWithStandardInput();

  SM_ASSIGN_OR_RETURN(const auto server, Server::Start(settings.config));
  LogFields listening = {{"address", settings.config.listen},
                         {"port", static_cast<size_t>(server->port())}};
  std::optional<HttpServer> admin;
  if (!settings.metrics_listen.empty()) {
    SM_ASSIGN_OR_RETURN(admin, StartAdminEndpoint(settings.metrics_listen, *server));
    listening.emplace_back("metrics_port", static_cast<size_t>(admin->port()));
  }
  Telemetry& log = server->telemetry();
  log.Log(Level::kInfo, "listening", listening);

  int received = 0;
  sigwait(&signals, &received);
  log.Log(Level::kInfo, "draining", {});
  EndOnNextSignal(signals);
  if (!server->Drain()) log.Log(Level::kWarning, "drain_timed_out", {});
  return OkStatus();
}

}  // namespace
}  // namespace smoothmap::server

int main(int argc, char** argv) try {
  using namespace smoothmap;
  using namespace smoothmap::server;
  const std::variant<Settings, int> parsed = ParseSettings(argc, argv);
  if (const int* const exit_code = std::get_if<int>(&parsed)) return *exit_code;
  const Status status = Serve(std::get<Settings>(parsed));
  if (status.ok()) return 0;
  Telemetry(true).Log(Telemetry::Level::kError, "cannot_start", {{"message", MessageOf(status)}});
  return absl::IsInvalidArgument(status) ? 2 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "smoothmap-server: %s\n", error.what());
  return 1;
}
