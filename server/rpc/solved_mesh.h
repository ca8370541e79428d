#pragma once

#include "core/match/memory_estimate.h"
#include "server/rpc/mesh_lease.h"

namespace smoothmap::server {

// The surface that a stored mesh is solved on, fetched in steps so that its memory is granted
// first:
//
//   ...admit Bytes(estimate)...
//   SM_RETURN_IF_ERROR(solved.TryLargest());
//   ...grow to Bytes(estimate), which seldom has changed...
//   SM_ASSIGN_OR_RETURN(const RepairedMesh* mesh, solved.Get());
class SolvedMesh {
 public:
  SolvedMesh(MeshLease& lease, const MeshReport& report, HullUse use)
      : lease_(&lease),
        report_(report),
        use_(report.triangles == 0 ? HullUse::kAlways : use),
        from_parts_(NeedsParts(report, use)) {}

  size_t Bytes(SurfaceEstimate estimate) const {
    return from_parts_ ? ThroughHullBytes(report_.vertices, report_.triangles, estimate)
                       : estimate(report_.vertices, report_.triangles);
  }

  Status TryLargest() {
    if (from_parts_) return OkStatus();
    SM_ASSIGN_OR_RETURN(const RepairedMesh* largest, lease_->Repaired());
    from_parts_ = !LargestSuffices(*largest, use_);
    return OkStatus();
  }

  StatusOr<const RepairedMesh*> Get() const {
    return from_parts_ ? lease_->FromParts(use_) : lease_->Repaired();
  }

 private:
  MeshLease* lease_;
  MeshReport report_;
  HullUse use_;
  bool from_parts_;
};

}  // namespace smoothmap::server
