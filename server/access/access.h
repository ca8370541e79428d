// Who may call: TLS, client certificates and bearer tokens.
#pragma once

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/server_interceptor.h>

#include <memory>
#include <set>
#include <string>

#include "core/base/status.h"
#include "server/access/access_config.h"

namespace smoothmap::server {

class Access {
 public:
  // Refuses an address beyond loopback that anyone could call, unless the config allows it. An
  // empty address is in process.
  static StatusOr<Access> Load(const AccessConfig& config, const std::string& listen);

  const std::shared_ptr<grpc::ServerCredentials>& credentials() const { return credentials_; }

  // UNAUTHENTICATED unless the call has all that is asked for.
  Status Check(const grpc::ServerContextBase& context) const;

 private:
  std::shared_ptr<grpc::ServerCredentials> credentials_;
  bool needs_certificate_ = false;
  std::set<std::string> token_digests_;  // compared as digests, so that timing tells nothing
};

// gRPC's reflection service is not ours to add a check to; this applies `access` to it.
std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> GuardReflection(
    const Access& access);

}  // namespace smoothmap::server
