#pragma once

#include <absl/functional/function_ref.h>

#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "core/base/status.h"
#include "smoothmap/client.h"
#include "smoothmap/v1/service.grpc.pb.h"

namespace smoothmap {

using Stub = v1::CorrespondenceService::Stub;

// The RPCs behind one method of Client. They share a deadline, and a routing header that makes a
// proxy send them all to the same replica.
class Operation {
 public:
  struct NamedMesh {
    std::string role;  // for error messages
    const Mesh* mesh;
  };

  Operation(Stub& stub, const ClientOptions& options, std::vector<NamedMesh> meshes);

  const std::string& id(size_t mesh) const { return ids_[mesh]; }

  // For one without meshes.
  void RouteBy(std::vector<std::string> digests);

  // Calls `rpc` until it succeeds or cannot: after NOT_FOUND with the meshes uploaded, and after
  // UNAVAILABLE with a pause.
  Status Run(absl::FunctionRef<Status(grpc::ClientContext&)> rpc) const;

 private:
  std::unique_ptr<grpc::ClientContext> NewContext() const;
  Status UploadMissing() const;
  Status UploadIfMissing(size_t mesh) const;

  Stub& stub_;
  const ClientOptions& options_;
  std::vector<NamedMesh> meshes_;
  std::vector<std::string> ids_;
  std::string route_;
  std::chrono::system_clock::time_point deadline_ = std::chrono::system_clock::time_point::max();
};

inline bool UsesTls(const ClientOptions& options) {
  return options.tls || !options.tls_ca.empty() || !options.tls_key.empty();
}

// A broken stream becomes UNAVAILABLE, whatever gRPC calls it.
Status FromGrpc(const grpc::Status& status);

}  // namespace smoothmap
