#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/command.h"
#include "smoothmap/v1/refine.pb.h"

namespace smoothmap::cli {

// --method, --start, --aligned, --keep-fused, --fit, --partial, a flag for every numeric option,
// and --strict.
class MethodFlags {
 public:
  void Declare(Flags& flags);

  // With what these flags say.
  v1::RefineMapRequest Request() const;

  // Passes on the summary's warnings, and fails the outcome for them under --strict.
  void ReportWarnings(const v1::RefineSummary& summary, Outcome& outcome) const;

  bool strict() const { return strict_; }

 private:
  std::string method_;
  std::string start_;
  std::string partial_;
  bool aligned_ = false;
  bool keep_fused_ = false;
  bool fit_ = false;
  bool strict_ = false;
  // Both follow OptionSpecs().
  std::vector<std::optional<uint32_t>> counts_;
  std::vector<std::optional<double>> weights_;
};

// The enum values with these command-line names; UNSPECIFIED for any other text.
v1::Method MethodNamed(const std::string& name);
v1::Start StartNamed(const std::string& name);

}  // namespace smoothmap::cli
