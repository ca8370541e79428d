#include "server/rpc/pair_job.h"

#include "core/base/parallel.h"

namespace smoothmap::server {

StatusOr<Both<MeshReport>> PairJob::Describe() const {
  Both<MeshReport> reports;
  SM_ASSIGN_OR_RETURN(reports[kSource], leases_[kSource].Describe("source_id"));
  SM_ASSIGN_OR_RETURN(reports[kTarget], leases_[kTarget].Describe("target_id"));
  return reports;
}

StatusOr<MeshPair> PairJob::Load() {
  MeshPair meshes{};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    SM_ASSIGN_OR_RETURN(meshes[side], leases_[side].Repaired());
    return OkStatus();
  }));
  return meshes;
}

Status PairJob::Report(v1::Progress progress) {
  progress.set_elapsed_seconds(call_.ElapsedSeconds());
  if (stage_starts_.empty() || stage_starts_.back().first != progress.stage()) {
    stage_starts_.emplace_back(progress.stage(), progress.elapsed_seconds());
  }
  return sink_(progress);
}

Status PairJob::Report(v1::Stage stage, double fraction) {
  v1::Progress progress;
  progress.set_stage(stage);
  progress.set_fraction(fraction);
  return Report(std::move(progress));
}

std::vector<v1::StageTime> PairJob::StageTimes() const {
  std::vector<v1::StageTime> times(stage_starts_.size());
  for (size_t i = 0; i < times.size(); ++i) {
    const double end = i + 1 < times.size() ? stage_starts_[i + 1].second : call_.ElapsedSeconds();
    times[i].set_stage(stage_starts_[i].first);
    times[i].set_seconds(end - stage_starts_[i].second);
  }
  return times;
}

v1::CacheUse PairJob::CacheUse() const {
  v1::CacheUse total;
  for (const MeshLease& lease : leases_) lease.AddUseTo(total);
  return total;
}

}  // namespace smoothmap::server
