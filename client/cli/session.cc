#include "client/cli/session.h"

#include <cmath>

namespace smoothmap::cli {

void Session::Declare(Flags& flags) {
  const std::string heading = "Every command";
  flags.Add("--server", server_, "Use this server; without it the service runs in process")
      .Shown("HOST:PORT")
      .FromEnvironment("SMOOTHMAP_SERVER")
      .Under(heading);
  flags.Add("--json", json_, "Print one JSON value on standard output").Under(heading);
  flags.Add("-q,--quiet", quiet_, "Show no progress").Under(heading);
  flags.Add("--threads", threads_, "Threads of the in-process service")
      .Within(1, 1024)
      .Under(heading);
  flags.Add("--timeout", timeout_, "Give up on a call after this long")
      .Shown("SECONDS")
      .Within(0.001, 1e7)
      .Under(heading);
  flags.Add("--retries", retries_, "Further attempts while the server is unavailable; default 5")
      .Within(0, 1e6)
      .Under(heading);
}

StatusOr<ClientOptions> Session::Options() const {
  ClientOptions options;
  options.timeout = std::chrono::milliseconds(std::llround(1000 * timeout_.value_or(0)));
  if (retries_.has_value()) options.retries = static_cast<int>(*retries_);
  return options;
}

StatusOr<Client> Session::Connect() const {
  SM_ASSIGN_OR_RETURN(const ClientOptions options, Options());
  if (!server_.empty()) return Client::Connect(server_, options);
  SM_ASSIGN_OR_RETURN(const auto channel, embedded_(threads_.value_or(0)));
  return Client(channel, options);
}

}  // namespace smoothmap::cli
