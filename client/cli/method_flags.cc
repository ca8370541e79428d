#include "client/cli/method_flags.h"

#include <absl/strings/ascii.h>

#include <algorithm>

#include "core/solve/options/options.h"
#include "core/surface/mesh/point_map.h"

namespace smoothmap::cli {

v1::Method MethodNamed(const std::string& name) {
  v1::Method method = v1::METHOD_UNSPECIFIED;
  v1::Method_Parse("METHOD_" + absl::AsciiStrToUpper(name), &method);
  return method;
}

v1::Start StartNamed(const std::string& name) {
  v1::Start start = v1::START_UNSPECIFIED;
  v1::Start_Parse("START_" + absl::AsciiStrToUpper(name), &start);
  return start;
}

void MethodFlags::Declare(Flags& flags) {
  flags.Add("--method", method_, "Default oriented").OneOf(kMethodNames);
  flags
      .Add("--start", start_,
           "Default geodesic with 3 landmarks or more; else, or if aligned, auto")
      .OneOf(kStartNames);
  flags.Add("--aligned", aligned_, "Both meshes stand and face alike");
  flags.Add("--keep-fused", keep_fused_, "Do not open a mesh whose limbs seem fused");
  flags.Add("--fit", fit_, "End by bending SOURCE onto TARGET, which is more exact");
  flags.Add("--partial", partial_, "This mesh shows only a part of the other; needs landmarks")
      .OneOf(kSideNames);
  flags.Add("--strict", strict_, "Exit with 7 if the map comes with a warning");
  const std::span<const OptionSpec> specs = OptionSpecs();
  counts_.resize(specs.size());
  weights_.resize(specs.size());
  for (size_t i = 0; i < specs.size(); ++i) {
    std::string name = fmt::format("--{}", specs[i].name);
    std::ranges::replace(name, '_', '-');
    const std::string help(specs[i].help);
    (specs[i].is_count() ? flags.Add(name, counts_[i], help) : flags.Add(name, weights_[i], help))
        .Under("Tuning (the defaults depend on the method)");
  }
}

v1::RefineMapRequest MethodFlags::Request() const {
  v1::RefineMapRequest request;
  request.set_aligned(aligned_);
  request.set_keep_fused(keep_fused_);
  if (fit_) request.mutable_fit();
  if (!partial_.empty())
    request.mutable_fit()->set_partial(partial_ == kSideNames[kSource] ? v1::PARTIAL_SOURCE
                                                                       : v1::PARTIAL_TARGET);
  v1::RefineOptions& options = *request.mutable_options();
  options.set_method(MethodNamed(method_));
  options.set_start(StartNamed(start_));
  const google::protobuf::Reflection& reflection = *v1::RefineOptions::GetReflection();
  for (size_t i = 0; i < counts_.size(); ++i) {
    const auto* const field =
        v1::RefineOptions::descriptor()->FindFieldByName(std::string(OptionSpecs()[i].name));
    if (counts_[i].has_value()) reflection.SetUInt32(&options, field, *counts_[i]);
    if (weights_[i].has_value()) reflection.SetDouble(&options, field, *weights_[i]);
  }
  return request;
}

void MethodFlags::ReportWarnings(const v1::RefineSummary& summary, Outcome& outcome) const {
  for (const v1::Warning& warning : summary.warnings())
    outcome.warnings.push_back(warning.message());
  if (strict_ && summary.warnings_size() > 0) outcome.exit_code = ExitCode::kWarnings;
}

}  // namespace smoothmap::cli
