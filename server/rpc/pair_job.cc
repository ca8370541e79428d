#include "server/rpc/pair_job.h"

#include "core/base/parallel.h"
#include "server/rpc/convert.h"

namespace smoothmap::server {
namespace {

Status AboutSide(size_t side, const Status& status) {
  return absl::IsInvalidArgument(status) ? At(kSideNames[side], status) : status;
}

}  // namespace

StatusOr<MeshPair> PairJob::Begin(const google::protobuf::Message& request,
                                  const Both<v1::HullUse>& hulls, SurfaceEstimate estimate) {
  SM_RETURN_IF_ERROR(Choose(hulls));
  const size_t request_bytes = request.SpaceUsedLong();
  const size_t copies = 4 * request_bytes;  // on its way into the core
  const Demand demand{.bytes = copies + Bytes(estimate), .request_bytes = request_bytes};
  call_.Note("estimated_bytes", demand.bytes);
  SM_ASSIGN_OR_RETURN(Ticket ticket, stages_.Admit(demand));
  ticket_.emplace(std::move(ticket));
  SM_RETURN_IF_ERROR(stages_.Report(v1::STAGE_PREPARE));
  return Fetch(estimate, [&](size_t bytes) { return ticket_->Grow(copies + bytes); });
}

StatusOr<MeshPair> PairJob::Continue(const Both<v1::HullUse>& hulls, SurfaceEstimate estimate,
                                     absl::FunctionRef<Status(size_t)> reserve) {
  SM_RETURN_IF_ERROR(stages_.Report(v1::STAGE_PREPARE));
  SM_RETURN_IF_ERROR(
      ForBoth([&](size_t side) { return AboutSide(side, leases_[side]->Inspect()); }));
  SM_RETURN_IF_ERROR(Choose(hulls));
  return Fetch(estimate, reserve);
}

Status PairJob::Choose(const Both<v1::HullUse>& hulls) {
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(const HullUse use,
                        FromProto(hulls[side], fmt::format("{}_hull", kSideNames[side])));
    SM_ASSIGN_OR_RETURN(const MeshReport report,
                        leases_[side]->Describe(fmt::format("{}_id", kSideNames[side])));
    solved_.emplace_back(*leases_[side], report, use);
  }
  return OkStatus();
}

size_t PairJob::Bytes(SurfaceEstimate estimate) const {
  return solved_[kSource].Bytes(estimate) + solved_[kTarget].Bytes(estimate);
}

StatusOr<MeshPair> PairJob::Fetch(SurfaceEstimate estimate,
                                  absl::FunctionRef<Status(size_t)> reserve) {
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) { return solved_[side].TryLargest(); }));
  SM_RETURN_IF_ERROR(reserve(Bytes(estimate)));
  MeshPair meshes{};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) {
    const StatusOr<const RepairedMesh*> mesh = solved_[side].Get();
    meshes[side] = mesh.value_or(nullptr);
    return AboutSide(side, mesh.status());
  }));
  return meshes;
}

v1::CacheUse PairJob::CacheUse() const {
  v1::CacheUse total;
  for (const auto& lease : leases_) lease->AddUseTo(total);
  return total;
}

}  // namespace smoothmap::server
