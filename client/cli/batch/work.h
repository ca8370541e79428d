#pragma once

#include <string>
#include <vector>

#include "client/cli/json.h"
#include "client/tables/pair_list.h"

namespace smoothmap::cli {

struct BatchItem {
  ListedPair pair;
  std::string base;  // its files' paths, less their endings
};

// What a batch does with each pair, on any thread. Beside the outputs it leaves a receipt, from
// which a later run can tell that the same inputs gave the same files, and skip the pair.
class BatchWork {
 public:
  virtual ~BatchWork() = default;

  // Those that are known beforehand.
  virtual std::vector<std::string> OutputsOf(const BatchItem& item) const = 0;
  // What the report says of it, with a `status` of "done" or "skipped".
  virtual StatusOr<Json> Run(const BatchItem& item) const = 0;
};

// Names the files in `directory`: by a pair's `out` column, or else after its target, and its
// source too if `names_the_source`.
std::vector<BatchItem> PlanBatch(const std::vector<ListedPair>& pairs, const std::string& directory,
                                 bool names_the_source);

// Empty if it cannot be read.
std::string DigestOfFile(const std::string& path);

}  // namespace smoothmap::cli
