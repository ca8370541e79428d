#include "client/library/transfer_call.h"

#include "asset/formats/companions.h"
#include "client/library/read_stream.h"
#include "core/base/sha256.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

void Announce(const NamedFile& file, v1::AssetFile& said) {
  said.set_name(file.name);
  said.set_size(file.content.size());
  said.set_sha256(Sha256({file.content}));
}

// The least FilesWanted.revision that reads all of `spec`.
uint32_t RevisionOf(const v1::TransferSpec& spec) {
  if (!spec.spare().empty()) return 4;
  if (spec.in_place() || !spec.clothes().empty() || spec.has_max_influences()) return 3;
  if (spec.remove_webbing()) return 2;
  const bool has_further =
      spec.source_companions_size() + spec.target_companions_size() + spec.shapes_size() > 0;
  return has_further || spec.return_shapes() || spec.has_map_file() ||
                 spec.has_reverse_map_file() || spec.match().has_mark_files()
             ? 1
             : 0;
}

}  // namespace

TransferCall::TransferCall(const TransferFiles& files, v1::TransferSpec spec) : files_(files) {
  Announce(files.source, *spec.mutable_source());
  Announce(files.target, *spec.mutable_target());
  for (const auto& [list, said] :
       {std::pair(&files.source_companions, spec.mutable_source_companions()),
        {&files.target_companions, spec.mutable_target_companions()},
        {&files.shapes, spec.mutable_shapes()}}) {
    said->Clear();
    for (const NamedFile& file : *list) Announce(*further_.emplace_back(&file), *said->Add());
  }
  *first_.mutable_spec() = std::move(spec);
}

void TransferCall::Send(const v1::FilesWanted& wanted, Stream& stream) const {
  constexpr size_t kChunkBytes = size_t{512} << 10;
  v1::TransferAssetRequest part;
  bool is_open = true;  // if not, Finish says why
  const auto send = [&](const NamedFile& file, std::string& chunk) {
    for (size_t begin = 0; is_open && begin < file.content.size(); begin += kChunkBytes) {
      chunk.assign(file.content, begin, kChunkBytes);
      is_open = stream.Write(part);
    }
  };
  if (wanted.source()) send(files_.source, *part.mutable_source_chunk());
  if (wanted.target()) send(files_.target, *part.mutable_target_chunk());
  for (const uint32_t index : wanted.further()) {
    part.mutable_further_chunk()->set_index(index);
    if (index < further_.size())
      send(*further_[index], *part.mutable_further_chunk()->mutable_data());
  }
  stream.WritesDone();
}

void TransferCall::Collect(const v1::TransferAssetResponse& response,
                           TransferResult& result) const {
  if (response.has_note()) result.notes.push_back(response.note());
  if (response.has_summary()) result.summary = response.summary();
  if (!response.has_file_chunk()) return;
  const v1::FileChunk& chunk = response.file_chunk();
  if (!chunk.is_shape() && chunk.name() == spec().preview_name()) {
    result.preview += chunk.data();
    return;
  }
  std::vector<NamedFile>& files = chunk.is_shape() ? result.shapes : result.files;
  if (files.empty() || files.back().name != chunk.name()) files.push_back({chunk.name(), ""});
  files.back().content += chunk.data();
}

Status TransferCall::Try(Stub& stub, grpc::ClientContext& context,
                         const ProgressCallback& on_progress, TransferResult& result) const {
  result = {};
  result.notes = files_.notes;
  const std::unique_ptr<Stream> stream = stub.TransferAsset(&context);
  stream->Write(first_);
  bool is_too_old = false;
  const auto collect = [&](const v1::TransferAssetResponse& response) {
    if (!response.has_wanted()) return Collect(response, result);
    is_too_old = response.wanted().revision() < RevisionOf(spec());
    is_too_old ? context.TryCancel() : Send(response.wanted(), *stream);
  };
  const Status status =
      ReadStream<v1::TransferAssetResponse>(context, *stream, on_progress, collect);
  if (is_too_old) {
    return absl::UnimplementedError(
        "the server is older than the client, and would pass over a part of this request");
  }
  SM_RETURN_IF_ERROR(status);
  // The caller will write them, so no server may choose where.
  for (const std::vector<NamedFile>* files : {&result.files, &result.shapes}) {
    for (const NamedFile& file : *files) {
      if (!IsPlainName(file.name))
        return Error(absl::StatusCode::kInternal, "the server sent a file called {}",
                     Quoted(file.name));
    }
  }
  return result.files.empty() ? absl::InternalError("the server sent no file") : OkStatus();
}

}  // namespace smoothmap
