#pragma once

#include <string>
#include <vector>

#include "client/cli/pair_files.h"
#include "client/io/file.h"

namespace smoothmap::cli {

// --landmarks, --source-points, --target-points and --out-landmarks.
class LandmarkFlags {
 public:
  void Declare(Flags& flags);
  // For a flag that gives another start.
  void Exclude(Flag& other) const;

  std::vector<std::string> paths() const { return {pairs_, points_[kSource], points_[kTarget]}; }

  // Does nothing if none is given.
  Status AddTo(v1::RefineMapRequest& request, PairFiles& files) const;

  const std::string& out_path() const { return out_; }
  // Likewise.
  Status AddOutput(const v1::RefineSummary& summary, uint32_t base,
                   std::vector<OutputFile>& files) const;

 private:
  std::string pairs_;
  std::string out_;
  Both<std::string> points_;
  std::vector<Flag> flags_;
};

}  // namespace smoothmap::cli
