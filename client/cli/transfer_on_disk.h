#pragma once

#include <string>
#include <vector>

#include "client/cli/session.h"
#include "transfer/job/job.h"

namespace smoothmap::cli {

// A transfer between files on this machine. The spec names each by its path.
struct TransferOnDisk {
  // The session's server does it all if it can: it may have prepared the source for another target.
  // Else the job runs here, and asks only for the match. The result is the same.
  StatusOr<TransferOutput> Run(const Session& session);

  v1::TransferSpec spec;
  std::string shapes_folder = {};
  std::vector<std::string> inputs = {};  // Run adds the further paths that it reads
};

}  // namespace smoothmap::cli
