#include "core/base/sha256.h"
#include "server/rpc/handlers.h"
#include "server/rpc/transfer_job.h"

namespace smoothmap::server {
namespace {

using SharedFile = std::shared_ptr<const std::string>;

// The one that the cache has under the file's digest; or else `fresh`, which it then keeps.
SharedFile CachedFile(Call& call, const v1::AssetFile& file, const SharedFile& fresh) {
  if (file.sha256().empty()) return fresh;
  const auto offer = [&]() -> StatusOr<Artifact> {
    if (fresh == nullptr) return absl::NotFoundError("not kept");
    return Artifact{fresh, fresh->size()};
  };
  const StatusOr<Artifact> kept =
      call.backend().cache.Get("file." + file.sha256(), offer, call.stop());
  if (!kept.ok() || kept->bytes != file.size()) return fresh;
  return std::static_pointer_cast<const std::string>(kept->value);
}

Status WrongSize(size_t side, size_t sent, const v1::TransferSpec& spec) {
  return InvalidArgument("{0}_chunk brought {1} bytes, must bring {0}.size, which is {2}",
                         kSideNames[side], sent, FileIn(spec, side).size());
}

StatusOr<Both<std::string>> ReceiveChunks(Call& call, TransferStream& stream,
                                          const v1::TransferSpec& spec) {
  Both<std::string> received;
  for (v1::TransferAssetRequest part; call.Receive(stream, part);) {
    if (part.has_spec()) return InvalidArgument("spec was sent twice, must be sent once");
    const size_t side = part.has_target_chunk() ? kTarget : kSource;
    const std::string& chunk = side == kSource ? part.source_chunk() : part.target_chunk();
    const size_t sent = received[side].size() + chunk.size();
    if (sent > FileIn(spec, side).size()) return WrongSize(side, sent, spec);
    received[side].reserve(FileIn(spec, side).size());
    received[side] += chunk;
  }
  SM_RETURN_IF_ERROR(CheckStop(call.stop()));
  return received;
}

StatusOr<Both<SharedFile>> ReceiveFiles(Call& call, TransferStream& stream,
                                        const v1::TransferSpec& spec) {
  // A chunk may be a whole file, and is held twice on its way.
  const size_t spec_bytes = spec.SpaceUsedLong();
  const Demand demand{3 * (spec.source().size() + spec.target().size()) + spec_bytes, false,
                      spec_bytes};
  SM_ASSIGN_OR_RETURN(const Ticket ticket, call.backend().admission.Enter(demand, {}, call.stop()));
  Both<SharedFile> files = {CachedFile(call, spec.source(), nullptr),
                            CachedFile(call, spec.target(), nullptr)};
  v1::TransferAssetResponse response;
  response.mutable_wanted()->set_source(files[kSource] == nullptr);
  response.mutable_wanted()->set_target(files[kTarget] == nullptr);
  SM_RETURN_IF_ERROR(call.Send(stream, response));
  SM_ASSIGN_OR_RETURN(Both<std::string> received, ReceiveChunks(call, stream, spec));
  call.Note("received_bytes", received[kSource].size() + received[kTarget].size());
  for (const size_t side : {kSource, kTarget}) {
    const v1::AssetFile& file = FileIn(spec, side);
    if (files[side] != nullptr && received[side].empty()) continue;
    if (received[side].size() != file.size()) return WrongSize(side, received[side].size(), spec);
    if (!file.sha256().empty() && Sha256({received[side]}) != file.sha256())
      return InvalidArgument("{0}.sha256 is not that of the bytes in {0}_chunk", kSideNames[side]);
    files[side] =
        CachedFile(call, file, std::make_shared<const std::string>(std::move(received[side])));
  }
  return files;
}

Status SendResult(Call& call, TransferStream& stream, const TransferJob::Result& result) {
  constexpr size_t kChunkBytes = size_t{512} << 10;
  v1::TransferAssetResponse response;
  for (const std::string& note : result.notes.lines()) {
    response.set_note(Printable(note.substr(0, kChunkBytes / 4)));
    SM_RETURN_IF_ERROR(call.Send(stream, response));
  }
  for (const auto& [name, content] : result.files) {
    for (size_t begin = 0; begin == 0 || begin < content.size(); begin += kChunkBytes) {
      response.mutable_file_chunk()->set_name(name);
      response.mutable_file_chunk()->set_data(content.substr(begin, kChunkBytes));
      SM_RETURN_IF_ERROR(call.Send(stream, response));
    }
  }
  *response.mutable_summary() = result.summary;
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
  SM_ASSIGN_OR_RETURN(const TransferOptions options, TransferOptionsOf(call, spec));
  SM_ASSIGN_OR_RETURN(const Both<SharedFile> files, ReceiveFiles(call, stream, spec));

  // To wait for more memory while holding some could block everyone, so a job that finds too little
  // gives all back, and queues again for half as much more as it has come to need.
  Stages stages = Stages::To<v1::TransferAssetResponse>(call, stream);
  Demand demand{
      .bytes = TransferJob::LeastBytes(spec),
      .request_bytes = spec.SpaceUsedLong() + files[kSource]->size() + files[kTarget]->size()};
  while (true) {
    SM_ASSIGN_OR_RETURN(Ticket ticket, stages.Admit(demand));
    TransferJob job(call, stages, spec, std::move(ticket));
    const StatusOr<TransferJob::Result> result =
        job.Run({*files[kSource], *files[kTarget]}, options);
    if (!job.shortfall().has_value())
      return result.ok() ? SendResult(call, stream, *result) : result.status();
    demand.bytes = std::min(*job.shortfall() / 2 * 3, call.backend().admission.capacity().bytes);
  }
}

}  // namespace smoothmap::server
