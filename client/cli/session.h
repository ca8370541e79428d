#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "client/cli/flags.h"
#include "client/io/input_files.h"
#include "core/base/status.h"
#include "smoothmap/client.h"

namespace smoothmap::cli {

// Starts the service in this process, with that many threads or else all, and keeps it running.
using EmbeddedServer =
    std::function<StatusOr<std::shared_ptr<grpc::Channel>>(std::optional<size_t> threads)>;

// The flags that every command takes, and the client that they lead to.
class Session {
 public:
  explicit Session(EmbeddedServer embedded) : embedded_(std::move(embedded)) {}

  void Declare(Flags& flags);

  StatusOr<Client> Connect() const;

  const std::string& server() const { return server_; }
  InputFiles inputs() const { return InputFiles(confine_); }
  bool json() const { return json_; }
  bool quiet() const { return quiet_; }

 private:
  StatusOr<ClientOptions> Options() const;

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
