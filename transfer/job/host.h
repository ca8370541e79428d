// What a transfer needs of the program that runs it. A server keeps to a budget and has the matcher
// at hand; a command has no budget, and asks a server for the match.
#pragma once

#include <memory>
#include <vector>

#include "smoothmap/v1/refine.pb.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

struct FoundMatch {
  Both<std::shared_ptr<MeshCache>> caches;
  Both<PointMap> maps = {};
  FitOutcome fit = {};
  Both<std::vector<float>> confidence = {};
  v1::RefineSummary summary = {};
};

// An error from any of these ends the job.
class TransferHost {
 public:
  virtual ~TransferHost() = default;

  // `meshes` outlive what these return. For saved maps, Open takes the place of Match.
  virtual StatusOr<FoundMatch> Match(const Both<Mesh>& meshes,
                                     const v1::RefineMapRequest& request) = 0;
  virtual StatusOr<Both<std::shared_ptr<MeshCache>>> Open(const Both<Mesh>& meshes,
                                                          const v1::RefineMapRequest& request) = 0;

  virtual const StopCheck& stop() const = 0;
  virtual Status Report(v1::Stage /*stage*/, double /*fraction*/) { return OkStatus(); }
  // Whether a mesh is small enough.
  virtual Status Accept(const Mesh& /*mesh*/) const { return OkStatus(); }
  // Before the job takes so much more memory, and after it has given some back; on any thread.
  virtual Status Hold(size_t /*bytes*/) { return CheckStop(stop()); }
  virtual void Release(size_t /*bytes*/) {}
};

}  // namespace smoothmap
