#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "client/cli/flags.h"
#include "client/io/input_files.h"
#include "core/base/status.h"
#include "core/surface/hull/mesh_cache.h"
#include "smoothmap/client.h"

namespace smoothmap::cli {

// The service in this process.
struct EmbeddedServer {
  // Starts it, with that many threads or else all, and keeps it running.
  std::function<StatusOr<std::shared_ptr<grpc::Channel>>(std::optional<size_t> threads)> start;
  // What it has made of a mesh under this name, if it runs.
  std::function<std::optional<Artifact>(const std::string& mesh_id, const std::string& name)>
      cached;
};

// The flags that every command takes, and the client that they lead to.
class Session {
 public:
  explicit Session(EmbeddedServer embedded) : embedded_(std::move(embedded)) {}

  void Declare(Flags& flags);

  StatusOr<Client> Connect() const;
  // For a call that has another way to go if the server is busy.
  StatusOr<Client> ConnectWithoutRetries() const;

  // It starts with all that the embedded server has made of `mesh`, which must outlive it.
  std::shared_ptr<MeshCache> CacheOf(const Mesh& mesh, StopCheck stop = {}) const;

  const std::string& server() const { return server_; }
  InputFiles inputs() const { return InputFiles(confine_); }
  bool json() const { return json_; }
  bool quiet() const { return quiet_; }

 private:
  StatusOr<ClientOptions> Options() const;
  StatusOr<Client> ConnectWith(const ClientOptions& options) const;

  EmbeddedServer embedded_;
  std::string server_;
  std::string confine_;
  bool json_ = false;
  bool quiet_ = false;
  std::optional<uint32_t> threads_;
  std::optional<double> timeout_;
  std::optional<uint32_t> retries_;
  std::string token_file_;
  bool tls_ = false;
  std::string tls_ca_;
  std::string tls_certificate_;
  std::string tls_key_;
};

}  // namespace smoothmap::cli
