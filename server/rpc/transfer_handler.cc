#include "core/base/text.h"
#include "proto/requests/mark_files.h"
#include "server/rpc/handlers.h"
#include "server/rpc/match_job.h"
#include "server/rpc/sent_files.h"
#include "server/rpc/server_host.h"
#include "transfer/job/job.h"

namespace smoothmap::server {
namespace {

constexpr size_t kChunkBytes = size_t{512} << 10;

// Finds all that is wrong with a spec before its files are sent.
Status CheckSpec(Call& call, const v1::TransferSpec& spec) {
  constexpr int kMostNames = 100;
  SM_RETURN_IF_ERROR(CheckFileName("out_name", spec.out_name()));
  if (!spec.preview_name().empty())
    SM_RETURN_IF_ERROR(CheckFileName("preview_name", spec.preview_name()));
  for (const auto& [field, count] : {std::pair("ignore", spec.ignore_size()),
                                     {"clothes", spec.clothes_size()},
                                     {"spare", spec.spare_size()}}) {
    if (count > kMostNames)
      return InvalidArgument("{} has {} names, must have at most {}", field, count, kMostNames);
  }
  SM_RETURN_IF_ERROR(OptionsOf(spec, Wording()).status());
  // The number of landmarks in a file decides which options are read.
  if (HasLandmarks(MatchOf(spec).mark_files())) return OkStatus();
  return MatchJob::Of(call, spec.match()).status();
}

// What to be admitted with, before anything is known.
size_t LeastBytes(const v1::TransferSpec& spec, const SentFiles& files) {
  constexpr size_t kPreviewBytes = size_t{64} << 20;
  const size_t maps = spec.map_file().content().size() + spec.reverse_map_file().content().size();
  // A file in UTF-16 is decoded into a copy.
  return 3 * files.total_bytes() + 4 * spec.SpaceUsedLong() + kMostTextExpansion * maps +
         BytesToRead(MatchOf(spec).mark_files()) +
         (spec.preview_name().empty() ? 0 : kPreviewBytes);
}

Status SendFile(Call& call, TransferStream& stream, const std::string& name,
                const std::string& content, bool is_shape) {
  v1::TransferAssetResponse response;
  v1::FileChunk& chunk = *response.mutable_file_chunk();
  chunk.set_name(name);
  chunk.set_is_shape(is_shape);
  for (size_t begin = 0; begin == 0 || begin < content.size(); begin += kChunkBytes) {
    chunk.set_data(content.substr(begin, kChunkBytes));
    SM_RETURN_IF_ERROR(call.Send(stream, response));
  }
  return OkStatus();
}

Status SendOutput(Call& call, TransferStream& stream, const v1::TransferSpec& spec,
                  const TransferOutput& output) {
  v1::TransferAssetResponse response;
  for (const std::string& note : output.notes.lines()) {
    response.set_note(Printable(note.substr(0, kChunkBytes / 4)));
    SM_RETURN_IF_ERROR(call.Send(stream, response));
  }
  if (!spec.preview_name().empty())
    SM_RETURN_IF_ERROR(SendFile(call, stream, spec.preview_name(), output.preview, false));
  for (size_t shape = 0; output.shapes != nullptr && shape < output.shapes->size(); ++shape) {
    SM_RETURN_IF_ERROR(
        SendFile(call, stream, output.shapes->FileName(shape), output.shapes->Format(shape), true));
  }
  for (const auto& [name, content] : output.files)
    SM_RETURN_IF_ERROR(SendFile(call, stream, name, content, false));
  *response.mutable_summary() = output.summary;
  response.mutable_summary()->set_elapsed_seconds(call.ElapsedSeconds());
  return call.Send(stream, response);
}

}  // namespace

Status HandleTransferAsset(Call& call, TransferStream& stream) {
  v1::TransferAssetRequest first;
  if (!call.Receive(stream, first) || !first.has_spec()) {
    SM_RETURN_IF_ERROR(CheckStop(call.stop()));
    return InvalidArgument("the first message has no spec, must have it");
  }
  const v1::TransferSpec& spec = first.spec();
  SM_ASSIGN_OR_RETURN(SentFiles files, SentFiles::Expect(call, spec));
  SM_RETURN_IF_ERROR(CheckSpec(call, spec));
  SM_ASSIGN_OR_RETURN(const std::optional<Ticket> room,
                      call.backend().WaitForFileRoom(files.total_bytes(), call.stop()));
  SM_RETURN_IF_ERROR(files.Receive(call, stream));

  // To wait for more memory while holding some could block everyone, so a job that finds too little
  // gives all back, and queues again for half as much more as it has come to need.
  Stages stages = Stages::To<v1::TransferAssetResponse>(call, stream);
  const size_t least_bytes = LeastBytes(spec, files);
  Demand demand{.bytes = least_bytes, .request_bytes = spec.SpaceUsedLong(), .files = files.held()};
  while (true) {
    SM_ASSIGN_OR_RETURN(Ticket ticket, stages.Admit(demand));
    ServerHost host(call, stages, std::move(ticket), least_bytes);
    const StatusOr<TransferOutput> output = RunTransfer(spec, files.Input(), host);
    call.Note("estimated_bytes", host.most_reserved());
    if (!host.fell_short())
      return output.ok() ? SendOutput(call, stream, spec, *output) : output.status();
    demand.bytes =
        std::min(host.most_reserved() / 2 * 3, call.backend().admission.capacity().bytes);
  }
}

}  // namespace smoothmap::server
