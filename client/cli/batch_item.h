#pragma once

#include <string>

#include "client/cli/json.h"
#include "client/cli/part_flags.h"
#include "client/tables/pair_list.h"
#include "smoothmap/client.h"

namespace smoothmap::cli {

// What all pairs have in common.
struct BatchSettings {
  v1::RefineMapRequest request;  // with the options
  bool one_based;
  PartFlags parts;
};

// One pair of a batch. Beside its two maps it leaves a receipt, from which a later run can tell
// that the same inputs gave the same files, and skip it.
struct BatchItem {
  ListedPair pair;
  std::string forward_path;
  std::string reverse_path;
  std::string receipt_path;

  // Its entry in the report. A failure is an entry too.
  Json Run(const Client& client, const BatchSettings& settings, const InputFiles& inputs) const;
};

// Names the files in `directory`: by a pair's `out` column, or else after its meshes.
std::vector<BatchItem> PlanBatch(const std::vector<ListedPair>& pairs,
                                 const std::string& directory);

}  // namespace smoothmap::cli
