#include "client/cli/landmark_flags.h"

#include "client/cli/exit_code.h"

namespace smoothmap::cli {

std::vector<Flag> LandmarkFlags::Declare(Flags& flags) {
  const Flag pairs = flags.Add("--landmarks", pairs_, "\"source target\" a line; none are needed");
  Flag source = flags.Add("--source-points", points_[kSource],
                          "Landmarks on SOURCE, from MeshLab, 3D Slicer, Wrap or a table");
  Flag target = flags.Add("--target-points", points_[kTarget],
                          "Those on TARGET, paired by name or else by order");
  flags_ = {pairs, source.Excludes(pairs).Needs(target), target.Excludes(pairs).Needs(source)};
  return {
      pairs, source, target,
      flags.Add("--source-mask", masks_[kSource], "Vertices of SOURCE that the fit leaves free"),
      flags.Add("--target-mask", masks_[kTarget], "Vertices of TARGET that the fit ignores")};
}

void LandmarkFlags::DeclareOutput(Flags& flags) {
  flags.Add("--out-landmarks", out_, "Write the landmarks that the map implies, to be corrected");
}

Status LandmarkFlags::AddOutput(const v1::RefineSummary& summary, uint32_t base,
                                std::vector<OutputFile>& files) const {
  if (out_.empty()) return OkStatus();
  if (!summary.has_implied_landmarks())
    return UsageError(
        "--out-landmarks needs a match by the oriented method, or from the auto start");
  std::string text = "name source target\n";
  size_t number = 0;
  for (const auto& [source, target] : ToPairs(summary.implied_landmarks()))
    text += fmt::format("tip{} {} {}\n", ++number, source + base, target + base);
  files.push_back({out_, std::move(text)});
  return OkStatus();
}

void LandmarkFlags::Exclude(Flag& other) const {
  for (const Flag& flag : flags_) other.Excludes(flag);
}

void LandmarkFlags::NameIn(v1::RefineMapRequest& request) const {
  using Files = v1::MarkFiles;
  for (const auto& [path, file] : {std::pair(&pairs_, &Files::mutable_landmarks),
                                   {&points_[kSource], &Files::mutable_source_points},
                                   {&points_[kTarget], &Files::mutable_target_points},
                                   {&masks_[kSource], &Files::mutable_source_mask},
                                   {&masks_[kTarget], &Files::mutable_target_mask}}) {
    if (!path->empty()) (request.mutable_mark_files()->*file)()->set_name(*path);
  }
}

}  // namespace smoothmap::cli
