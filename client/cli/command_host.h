#pragma once

#include "client/cli/session.h"
#include "transfer/job/host.h"

namespace smoothmap::cli {

// Hosts a transfer in this process, which asks the session's server only for the match.
class CommandHost final : public TransferHost {
 public:
  // `session` must outlive it.
  CommandHost(const Session& session, ProgressCallback on_progress, StopCheck stop = {})
      : session_(session), on_progress_(std::move(on_progress)), stop_(std::move(stop)) {}

  StatusOr<FoundMatch> Match(const Both<Mesh>& meshes,
                             const v1::RefineMapRequest& request) override;
  StatusOr<Both<std::shared_ptr<MeshCache>>> Open(const Both<Mesh>& meshes,
                                                  const v1::RefineMapRequest& request) override;
  const StopCheck& stop() const override { return stop_; }

 private:
  const Session& session_;
  ProgressCallback on_progress_;
  StopCheck stop_;
};

// Without its caches.
FoundMatch ToFoundMatch(const RefineResult& result);

}  // namespace smoothmap::cli
