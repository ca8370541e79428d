#pragma once

#include <string>
#include <vector>

#include "client/cli/pair_files.h"
#include "client/io/file.h"

namespace smoothmap::cli {

// What a person marks on the meshes: landmarks in either form, and masks. Also --out-landmarks.
class LandmarkFlags {
 public:
  // Returns them all.
  std::vector<Flag> Declare(Flags& flags);
  void DeclareOutput(Flags& flags);
  // For a flag that gives another start.
  void Exclude(Flag& other) const;

  std::vector<std::string> paths() const {
    return {pairs_, points_[kSource], points_[kTarget], masks_[kSource], masks_[kTarget]};
  }

  // Names the files in its mark_files. Does nothing if none is given.
  void NameIn(v1::RefineMapRequest& request) const;
  bool has_mask() const { return !masks_[kSource].empty() || !masks_[kTarget].empty(); }

  const std::string& out_path() const { return out_; }
  // Does nothing without the flag.
  Status AddOutput(const v1::RefineSummary& summary, uint32_t base,
                   std::vector<OutputFile>& files) const;

 private:
  std::string pairs_;
  std::string out_;
  Both<std::string> points_;
  Both<std::string> masks_;
  std::vector<Flag> flags_;
};

}  // namespace smoothmap::cli
