#pragma once

#include <mutex>
#include <optional>

#include "server/rpc/pair_job.h"
#include "transfer/job/host.h"

namespace smoothmap::server {

// Hosts one attempt at a transfer. How much memory that takes only shows as the files are read.
class ServerHost final : public TransferHost {
 public:
  // `held` is what the ticket was granted for. The ticket lasts as long as this object.
  ServerHost(Call& call, Stages& stages, Ticket ticket, size_t held)
      : call_(call), stages_(stages), ticket_(std::move(ticket)), held_(held) {}

  StatusOr<FoundMatch> Match(const Both<Mesh>& meshes,
                             const v1::RefineMapRequest& request) override;
  StatusOr<Both<std::shared_ptr<MeshCache>>> Open(const Both<Mesh>& meshes,
                                                  const v1::RefineMapRequest& request) override;
  const StopCheck& stop() const override { return call_.stop(); }
  Status Report(v1::Stage stage, double fraction) override {
    return stages_.Report(stage, fraction);
  }
  Status Accept(const Mesh& mesh) const override;
  Status Hold(size_t bytes) override;
  void Release(size_t bytes) override;

  // These are for when the job has ended.
  size_t most_reserved() const { return most_reserved_; }
  // Whether it failed only because memory is in use.
  bool fell_short() const { return absl::IsUnavailable(refusal_); }

 private:
  // Makes sure of so many bytes beside those that are held.
  Status Reserve(size_t bytes);
  StatusOr<MeshPair> Prepare(PairJob& pair, const Both<Mesh>& meshes,
                             const v1::RefineMapRequest& request, SurfaceEstimate estimate);
  StatusOr<Both<std::shared_ptr<MeshCache>>> HandOver(const PairJob& pair, const MeshPair& solved);

  Call& call_;
  Stages& stages_;
  std::mutex mutex_;  // guards all below
  Ticket ticket_;
  size_t held_;
  size_t most_reserved_ = 0;
  Status refusal_;  // it stands for all later requests too
};

}  // namespace smoothmap::server
