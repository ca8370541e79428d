#include "client/cli/command_host.h"

#include "proto/requests/requests.h"

namespace smoothmap::cli {

StatusOr<FoundMatch> CommandHost::Match(const Both<Mesh>& meshes,
                                        const v1::RefineMapRequest& request) {
  SM_ASSIGN_OR_RETURN(const Client client, session_.Connect());
  SM_ASSIGN_OR_RETURN(const RefineResult result,
                      client.Refine(meshes[kSource], meshes[kTarget], request, on_progress_));
  FoundMatch found = ToFoundMatch(result);
  SM_ASSIGN_OR_RETURN(found.caches, Open(meshes, request));
  return found;
}

StatusOr<Both<std::shared_ptr<MeshCache>>> CommandHost::Open(
    const Both<Mesh>& meshes, const v1::RefineMapRequest& /*request*/) {
  return Both<std::shared_ptr<MeshCache>>{session_.CacheOf(meshes[kSource], stop_),
                                          session_.CacheOf(meshes[kTarget], stop_)};
}

FoundMatch ToFoundMatch(const RefineResult& result) {
  FoundMatch found{{},
                   {ToPointMap(result.maps.forward()), ToPointMap(result.maps.reverse())},
                   {{}, {result.forward_matched, result.reverse_matched}},
                   {result.forward_confidence, result.reverse_confidence},
                   result.summary};
  for (size_t i = 0; i + 2 < result.positions.size(); i += 3)
    found.fit.positions.emplace_back(&result.positions[i]);
  return found;
}

}  // namespace smoothmap::cli
