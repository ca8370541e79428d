#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "server/server.h"

int main(int argc, char** argv) try {
  smoothmap::server::Config config{.listen = "127.0.0.1:50051"};
  CLI::App app("Serves smoothmap.v1.CorrespondenceService.", "smoothmap-server");
  app.add_option("--listen", config.listen, "HOST:PORT; port 0 picks a free one")
      ->capture_default_str();
  app.add_option("--threads", config.threads, "Solver threads; the default is one a core")
      ->check(CLI::Range(1, 1024));
  app.add_option("--cache", config.cache_bytes, "Memory for bases and factors, such as 512MiB")
      ->transform(CLI::AsSizeValue(false));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  const auto log = spdlog::stderr_logger_mt("smoothmap");
  const auto server = smoothmap::server::Server::Start(config);
  if (!server.ok()) {
    log->error(smoothmap::MessageOf(server.status()));
    return 1;
  }
  log->info("listening on port {}", (*server)->port());
  int received = 0;
  sigwait(&signals, &received);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "smoothmap-server: %s\n", error.what());
  return 1;
}
