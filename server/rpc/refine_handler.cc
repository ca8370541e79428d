#include <algorithm>

#include "core/base/text.h"
#include "proto/requests/mark_files.h"
#include "server/rpc/convert.h"
#include "server/rpc/handlers.h"
#include "server/rpc/match_job.h"

namespace smoothmap::server {
namespace {

using RefineWriter = grpc::ServerWriter<v1::RefineMapResponse>;

// What the result itself has beside a map.
void AddColumns(const MatchResult& result, size_t side, size_t begin, size_t end,
                v1::MapChunk& chunk) {
  if (const std::vector<float>& confidence = result.confidence[side]; !confidence.empty())
    chunk.mutable_confidence()->Add(confidence.begin() + begin, confidence.begin() + end);
  if (const std::vector<bool>& matched = result.matched[side]; !matched.empty())
    chunk.mutable_matched()->Add(matched.begin() + begin, matched.begin() + end);
  for (size_t i = begin; i < end && side == kSource && !result.positions.empty(); ++i)
    chunk.mutable_positions()->Add(result.positions[i].begin(), result.positions[i].end());
}

Status SendMap(Call& call, RefineWriter& writer, const MatchResult& result, size_t runner_up,
               size_t side) {
  const PointMap& map =
      runner_up == 0 ? result.maps[side] : result.runner_ups[runner_up - 1].maps[side];
  const size_t entries = kChunkEntries / (result.positions.empty() ? 1 : 2);
  for (size_t begin = 0; begin < map.size(); begin += entries) {
    const size_t end = std::min(map.size(), begin + entries);
    v1::RefineMapResponse response;
    v1::MapChunk& chunk = *response.mutable_map_chunk();
    chunk.set_direction(DirectionLeaving(side));
    chunk.set_first_vertex(begin);
    *chunk.mutable_map() = ToProto(map, begin, end);
    chunk.set_runner_up(runner_up);
    if (runner_up == 0) AddColumns(result, side, begin, end, chunk);
    SM_RETURN_IF_ERROR(call.Send(writer, response));
  }
  if (runner_up > 0 || result.functional_maps[side].size() == 0) return OkStatus();
  v1::RefineMapResponse response;
  response.mutable_functional_map()->set_direction(DirectionLeaving(side));
  *response.mutable_functional_map()->mutable_map() = ToProto(result.functional_maps[side]);
  return call.Send(writer, response);
}

StatusOr<v1::MarksRead> ReadMarks(Call& call, v1::RefineMapRequest& request) {
  constexpr size_t kMostNotes = 100;
  constexpr size_t kLongestNote = 8192;
  SM_RETURN_IF_ERROR(CheckMarkFiles(request));
  const Both<MeshLease> leases = {MeshLease(call, request.source_id()),
                                  MeshLease(call, request.target_id())};
  Demand demand{BytesToRead(request.mark_files()), false, 2 * request.SpaceUsedLong()};
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(const MeshReport report,
                        leases[side].Describe(fmt::format("{}_id", kSideNames[side])));
    demand.bytes += RepairBytes(report.vertices, report.triangles);
  }
  SM_ASSIGN_OR_RETURN(const Ticket ticket, call.backend().admission.Enter(demand, {}, call.stop()));
  SM_ASSIGN_OR_RETURN(const auto source, leases[kSource].Given());
  SM_ASSIGN_OR_RETURN(const auto target, leases[kTarget].Given());
  Notes notes;
  SM_RETURN_IF_ERROR(ReadMarkFiles({source.get(), target.get()}, request, notes));
  v1::MarksRead read;
  for (size_t i = 0; i < std::min(notes.lines().size(), kMostNotes); ++i)
    read.add_notes(Printable(notes.lines()[i].substr(0, kLongestNote)));
  return read;
}

Status Refine(Call& call, const v1::RefineMapRequest& request, const v1::MarksRead* marks,
              RefineWriter& writer) {
  Stages stages = Stages::To<v1::RefineMapResponse>(call, writer);
  PairJob pair(call, stages, {request.source_id(), request.target_id()});
  SM_ASSIGN_OR_RETURN(MatchJob match, MatchJob::Of(call, request));
  SM_ASSIGN_OR_RETURN(const MeshPair meshes,
                      pair.Begin(request, {request.source_hull(), request.target_hull()}, match));
  std::shared_ptr<const Mesh> source;
  if (request.fit().return_positions()) {
    SM_ASSIGN_OR_RETURN(source, call.backend().meshes->Load(request.source_id()));
  }
  SM_ASSIGN_OR_RETURN(const MatchResult result, match.Run(pair, meshes, source.get(), stages));

  for (size_t runner_up = 0; runner_up <= result.runner_ups.size(); ++runner_up) {
    for (const size_t side : {kSource, kTarget})
      SM_RETURN_IF_ERROR(SendMap(call, writer, result, runner_up, side));
  }
  v1::RefineMapResponse response;
  *response.mutable_summary() = match.Summary(stages);
  if (marks != nullptr) *response.mutable_summary()->mutable_marks_read() = *marks;
  return call.Send(writer, response);
}

}  // namespace

Status HandleRefineMap(Call& call, const v1::RefineMapRequest& request, RefineWriter& writer) {
  if (!request.has_mark_files()) return Refine(call, request, nullptr, writer);
  v1::RefineMapRequest marked = request;
  SM_ASSIGN_OR_RETURN(const v1::MarksRead marks, ReadMarks(call, marked));
  return Refine(call, marked, &marks, writer);
}

}  // namespace smoothmap::server
