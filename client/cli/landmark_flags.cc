#include "client/cli/landmark_flags.h"

namespace smoothmap::cli {

void LandmarkFlags::Declare(Flags& flags) {
  const Flag pairs = flags.Add("--landmarks", pairs_, "\"source target\" a line, at least 3");
  Flag source = flags.Add("--source-points", points_[kSource],
                          "Landmarks on SOURCE, from MeshLab, 3D Slicer, Wrap or a table");
  Flag target = flags.Add("--target-points", points_[kTarget],
                          "Those on TARGET, paired by name or else by order");
  flags_ = {pairs, source.Excludes(pairs).Needs(target), target.Excludes(pairs).Needs(source)};
}

void LandmarkFlags::Exclude(Flag& other) const {
  for (const Flag& flag : flags_) other.Excludes(flag);
}

Status LandmarkFlags::AddTo(v1::RefineMapRequest& request, PairFiles& files) const {
  if (!pairs_.empty()) return files.ReadLandmarks(pairs_, request);
  return points_[kSource].empty() ? OkStatus() : files.ReadPoints(points_, request);
}

}  // namespace smoothmap::cli
