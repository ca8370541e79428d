// A client of smoothmap.v1.CorrespondenceService:
//
//   absl::StatusOr<Client> client = Client::Connect("127.0.0.1:50051");
//   v1::RefineMapRequest request;
//   request.mutable_landmarks()->add_source(3400);
//   request.mutable_landmarks()->add_target(4956);  // and so on, at least three
//   absl::StatusOr<RefineResult> result = client->Refine(source, target, request);
//   uint32_t match_of_vertex_7 = result->maps.forward().vertices(7);
//
// It uploads a mesh only when the server lacks it, and retries while the server is unavailable.
// Any number of threads may share one Client.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "smoothmap/mesh.h"
#include "smoothmap/transfer_files.h"
#include "smoothmap/v1/service.pb.h"

namespace grpc {
class Channel;
}

namespace smoothmap {

struct ClientOptions {
  // For one method call, with its uploads and retries; 0 means none.
  std::chrono::milliseconds timeout{0};
  // Further attempts after UNAVAILABLE, with pauses that double from 0.1 s up to 5 s.
  int retries = 5;
  // Sent as "authorization: Bearer ...".
  std::string token;

  // TLS is used if this is set or any of the PEM texts is. Without a CA, the system's are trusted.
  bool tls = false;
  std::string tls_ca;
  std::string tls_certificate;
  std::string tls_key;
};

// Called on the calling thread. Returning false cancels the call. After a retry it starts over.
using ProgressCallback = std::function<bool(const v1::Progress&)>;

struct RefineResult {
  v1::MapPair maps;
  // These are empty unless the request asked for them.
  std::vector<float> forward_confidence;
  std::vector<float> reverse_confidence;
  v1::FunctionalMap forward_functional_map;
  v1::FunctionalMap reverse_functional_map;
  v1::RefineSummary summary;
  std::vector<v1::MapPair> runner_ups = {};  // beside summary.runner_ups()
  // After a fit: whether each vertex has a match; and on request x, y and z of each source vertex.
  std::vector<bool> forward_matched = {};
  std::vector<bool> reverse_matched = {};
  std::vector<double> positions = {};
};

struct EvaluateResult {
  v1::EvaluateSummary summary;
  // One for each true pair, if the request asked for them.
  std::vector<float> forward_errors;
  std::vector<float> reverse_errors;
};

struct TransferResult {
  // The model comes last, after the files that it names. Write them into one folder.
  std::vector<NamedFile> files;
  // These two are empty unless the spec asked for them.
  std::vector<NamedFile> shapes;
  std::string preview;
  // What was replaced, or could not be read or carried. The warnings are in summary.match().
  std::vector<std::string> notes;
  v1::TransferSummary summary;
};

class Client {
 public:
  // `address` is HOST:PORT. The connection is made on first use.
  static absl::StatusOr<Client> Connect(const std::string& address,
                                        const ClientOptions& options = {});

  // Over a channel of the caller's own; the TLS options are not used.
  explicit Client(const std::shared_ptr<grpc::Channel>& channel, ClientOptions options = {});

  absl::StatusOr<v1::GetMeshResponse> Describe(const Mesh& mesh,
                                               uint32_t eigenvalue_count = 0) const;

  // These three fill in the request's mesh ids.
  absl::StatusOr<v1::GetMeshResponse> Describe(const Mesh& mesh, v1::GetMeshRequest request) const;
  absl::StatusOr<RefineResult> Refine(const Mesh& source, const Mesh& target,
                                      v1::RefineMapRequest request,
                                      const ProgressCallback& on_progress = {}) const;
  absl::StatusOr<EvaluateResult> Evaluate(const Mesh& source, const Mesh& target,
                                          v1::EvaluateMapRequest request,
                                          const ProgressCallback& on_progress = {}) const;

  // Fills in the spec's files, and sends those that the server lacks. Fails with UNIMPLEMENTED if
  // the server is too old for something in the spec.
  absl::StatusOr<TransferResult> Transfer(const TransferFiles& files, v1::TransferSpec spec,
                                          const ProgressCallback& on_progress = {}) const;

  absl::StatusOr<std::vector<v1::MeshInfo>> ListMeshes() const;
  absl::Status DeleteMesh(const std::string& id) const;

 private:
  struct Connection;
  std::shared_ptr<const Connection> connection_;
};

}  // namespace smoothmap
