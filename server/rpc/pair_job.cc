#include "server/rpc/pair_job.h"

#include "core/base/parallel.h"
#include "server/rpc/convert.h"

namespace smoothmap::server {

StatusOr<MeshPair> PairJob::Begin(const google::protobuf::Message& request,
                                  const Both<v1::HullUse>& hulls, SurfaceEstimate estimate) {
  std::vector<SolvedMesh> solved;
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(const HullUse use,
                        FromProto(hulls[side], fmt::format("{}_hull", kSideNames[side])));
    SM_ASSIGN_OR_RETURN(const MeshReport report,
                        leases_[side].Describe(fmt::format("{}_id", kSideNames[side])));
    solved.emplace_back(leases_[side], report, use);
  }
  Demand demand{.request_bytes = request.SpaceUsedLong()};
  const auto bytes = [&] {  // the request is copied on its way into the core
    return 4 * demand.request_bytes + solved[kSource].Bytes(estimate) +
           solved[kTarget].Bytes(estimate);
  };
  demand.bytes = bytes();
  call_.Note("estimated_bytes", demand.bytes);
  const auto on_position = [this](size_t position) {
    v1::Progress progress;
    progress.set_stage(v1::STAGE_QUEUE);
    progress.set_queue_position(position);
    return Report(std::move(progress));
  };
  SM_ASSIGN_OR_RETURN(Ticket ticket,
                      call_.backend().admission.Enter(demand, on_position, call_.stop()));
  ticket_.emplace(std::move(ticket));
  SM_RETURN_IF_ERROR(Report(v1::STAGE_PREPARE));

  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) { return solved[side].TryLargest(); }));
  SM_RETURN_IF_ERROR(ticket_->Grow(bytes()));
  MeshPair meshes{};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    const StatusOr<const RepairedMesh*> mesh = solved[side].Get();
    meshes[side] = mesh.value_or(nullptr);
    return absl::IsInvalidArgument(mesh.status()) ? At(kSideNames[side], mesh.status())
                                                  : mesh.status();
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
