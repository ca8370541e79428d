// The one place that knows both the client and the server.
#include <grpc/support/log.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "client/cli/commands/program.h"
#include "platform/posix/memory.h"
#include "server/server.h"

int main(int argc, char** argv) {
  using smoothmap::server::Server;
  // A closed pipe or a file size limit is then an error to report, not a sudden end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  smoothmap::TuneAllocator();
  // gRPC would repeat, in its own words, errors that the program reports.
  if (std::getenv("GRPC_VERBOSITY") == nullptr)
    gpr_set_log_function([](gpr_log_func_args* /*entry*/) {});
  std::unique_ptr<Server> server;
  const auto start =
      [&](std::optional<size_t> threads) -> absl::StatusOr<std::shared_ptr<grpc::Channel>> {
    if (server == nullptr) {
      smoothmap::server::Config config;
      config.threads = threads;
      config.MakePrivate();
      SM_ASSIGN_OR_RETURN(server, Server::Start(config));
    }
    return server->InProcessChannel();
  };
  const auto cached = [&](const std::string& mesh_id, const std::string& name) {
    return server == nullptr ? std::nullopt : server->Cached(mesh_id, name);
  };
  const int exit_code = smoothmap::cli::RunProgram(argc, argv, {start, cached});
#ifndef __SANITIZE_ADDRESS__
  // All is written. Taking the caches and gRPC apart would only make the caller wait.
  std::fflush(nullptr);
  std::_Exit(exit_code);
#endif
  return exit_code;
}
