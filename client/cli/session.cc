#include "client/cli/session.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include <cmath>
#include <cstdlib>

#include "asset/text/encoding.h"
#include "client/io/file.h"
#include "core/base/text.h"
#include "core/surface/mesh/mesh_id.h"

namespace smoothmap::cli {
namespace {

StatusOr<std::string> ReadToken(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  std::string storage;
  const std::string text(DecodeText(bytes, storage));
  for (absl::string_view line : absl::StrSplit(text, absl::ByAnyChar("\r\n"))) {
    line = absl::StripAsciiWhitespace(line);
    if (!line.empty() && line[0] != '#') return std::string{line};
  }
  return InvalidArgument("{}: it holds no token", Printable(path));
}

}  // namespace

void Session::Declare(Flags& flags) {
  const std::string heading = "Every command";
  flags.Add("--server", server_, "Use this server; without it the service runs in process")
      .Shown("HOST:PORT")
      .FromEnvironment("SMOOTHMAP_SERVER")
      .Under(heading);
  flags.Add("--json", json_, "Print one JSON value on standard output").Under(heading);
  flags.Add("-q,--quiet", quiet_, "Show no progress").Under(heading);
  flags.Add("--confine", confine_, "Read no mesh, texture or table outside this folder")
      .Shown("DIR")
      .Under(heading);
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
  flags
      .Add("--token-file", token_file_,
           "Send its first line as the bearer token; or set SMOOTHMAP_TOKEN")
      .Under(heading);
  flags.Add("--tls", tls_, "Use TLS, trusting the system's authorities").Under(heading);
  flags.Add("--tls-ca", tls_ca_, "Use TLS, trusting this PEM authority")
      .FromEnvironment("SMOOTHMAP_TLS_CA")
      .Under(heading);
  flags.Add("--tls-cert", tls_certificate_, "The client's PEM certificate")
      .FromEnvironment("SMOOTHMAP_CLIENT_CERT")
      .Under(heading);
  flags.Add("--tls-key", tls_key_, "Its PEM key")
      .FromEnvironment("SMOOTHMAP_CLIENT_KEY")
      .Under(heading);
}

StatusOr<ClientOptions> Session::Options() const {
  ClientOptions options;
  options.timeout = std::chrono::milliseconds(std::llround(1000 * timeout_.value_or(0)));
  if (retries_.has_value()) options.retries = static_cast<int>(*retries_);
  if (server_.empty()) return options;

  if (const char* const token = std::getenv("SMOOTHMAP_TOKEN")) options.token = token;
  if (!token_file_.empty()) {
    SM_ASSIGN_OR_RETURN(options.token, ReadToken(token_file_));
  }
  options.tls = tls_;
  for (const auto& [path, pem] : {std::pair(&tls_ca_, &options.tls_ca),
                                  {&tls_certificate_, &options.tls_certificate},
                                  {&tls_key_, &options.tls_key}}) {
    if (path->empty()) continue;
    SM_ASSIGN_OR_RETURN(*pem, ReadFile(*path));
    // An empty file must not pass for a wish to do without TLS.
    if (pem->find("-----BEGIN") == std::string::npos)
      return InvalidArgument("{}: it is not a PEM file", Printable(*path));
  }
  return options;
}

StatusOr<Client> Session::Connect() const {
  SM_ASSIGN_OR_RETURN(const ClientOptions options, Options());
  return ConnectWith(options);
}

StatusOr<Client> Session::ConnectWithoutRetries() const {
  SM_ASSIGN_OR_RETURN(ClientOptions options, Options());
  options.retries = 0;
  return ConnectWith(options);
}

std::shared_ptr<MeshCache> Session::CacheOf(const Mesh& mesh, StopCheck stop) const {
  return std::make_shared<LocalMeshCache>(mesh, std::move(stop),
                                          std::bind_front(embedded_.cached, MeshId(mesh)));
}

StatusOr<Client> Session::ConnectWith(const ClientOptions& options) const {
  if (!server_.empty()) return Client::Connect(server_, options);
  SM_ASSIGN_OR_RETURN(const auto channel, embedded_.start(threads_));
  return Client(channel, options);
}

}  // namespace smoothmap::cli
