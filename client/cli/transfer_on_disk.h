#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/json.h"
#include "client/cli/session.h"
#include "client/io/file.h"
#include "client/io/kept_model.h"
#include "transfer/job/job.h"

namespace smoothmap::cli {

// A transfer between files on this machine. The spec names each by its path.
struct TransferOnDisk {
  // Reads the models, the files that they name and the tables, unless that is done. Run would too.
  Status Read(const InputFiles& files);

  // The session's server does it all if it can: it may have prepared the source for another target.
  // Else the job runs here, and asks only for the match. The result is the same.
  StatusOr<TransferOutput> Run(const Session& session);

  // Takes the shapes and then the files out of `output`, each with its path. The model is last.
  std::vector<OutputFile> Place(TransferOutput& output) const;
  // All or none, and never over an input.
  Status Write(const std::vector<OutputFile>& files) const;

  v1::TransferSpec spec;
  std::string shapes_folder = {};
  std::string out_shapes_folder = {};
  std::vector<std::string> inputs = {};  // Read and Run add the further paths that they read
  bool quiet = false;
  std::optional<Both<KeptModel>> models = {};
};

// What the result counts.
Json CountsJson(const v1::TransferSummary& summary);

// All that `transfer --json` prints.
Json TransferJson(const TransferOutput& output, const std::vector<OutputFile>& files);

}  // namespace smoothmap::cli
