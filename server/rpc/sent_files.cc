#include "server/rpc/sent_files.h"

#include <map>
#include <set>

#include "asset/formats/companions.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "core/surface/mesh/mesh_id.h"

namespace smoothmap::server {
namespace {

using SharedFile = std::shared_ptr<const std::string>;
using FileList = google::protobuf::RepeatedPtrField<v1::AssetFile>;

constexpr size_t kLongestFileName = 255;
constexpr uint32_t kSpecRevision = 4;

std::array<std::pair<std::string_view, const FileList*>, 3> FurtherFiles(
    const v1::TransferSpec& spec) {
  return {{{"source_companions", &spec.source_companions()},
           {"target_companions", &spec.target_companions()},
           {"shapes", &spec.shapes()}}};
}

Status CheckFurtherNames(std::string_view field, const FileList& files) {
  if (static_cast<size_t>(files.size()) > kMaxCompanions)
    return InvalidArgument("{} has {} files, must have at most {}", field, files.size(),
                           kMaxCompanions);
  std::set<std::string_view> names;
  for (const v1::AssetFile& file : files) {
    if (!IsPlainPath(file.name())) {
      return InvalidArgument(
          "{}[{}].name is {}, must be a printable path that leads down from the model's folder",
          field, names.size(), Quoted(file.name()));
    }
    if (!names.insert(file.name()).second)
      return InvalidArgument("{} has {} twice, must have it once", field, Quoted(file.name()));
  }
  return OkStatus();
}

// The one that the cache has under the file's digest; or else `fresh`, which it then keeps.
SharedFile CachedFile(Call& call, const v1::AssetFile& file, const SharedFile& fresh) {
  if (file.sha256().empty()) return fresh;
  const auto offer = [&]() -> StatusOr<Artifact> {
    constexpr size_t kEntryBytes = 512;  // or tiny files would fill the memory and not the cache
    if (fresh == nullptr) return absl::NotFoundError("not kept");
    return Artifact{fresh, std::max(fresh->size(), kEntryBytes)};
  };
  const StatusOr<Artifact> kept =
      call.backend().cache.Get("file." + file.sha256(), offer, call.stop());
  if (!kept.ok()) return fresh;
  const SharedFile content = std::static_pointer_cast<const std::string>(kept->value);
  return content->size() == file.size() ? content : fresh;
}

auto LoaderOf(std::map<std::string, SharedFile> companions) {
  return [companions = std::move(companions)](const std::string& named) -> StatusOr<std::string> {
    for (const std::string& place : PlacesOf(named)) {
      if (const auto found = companions.find(place); found != companions.end())
        return *found->second;
    }
    return MissingCompanion(named);
  };
}

}  // namespace

Status CheckFileName(std::string_view field, const std::string& name) {
  if (name.size() <= kLongestFileName && IsPlainName(name)) return OkStatus();
  return InvalidArgument(
      "{} is {}, must be a printable file name without a folder, of at most {} bytes", field,
      Quoted(name), kLongestFileName);
}

SentFiles::SentFiles(const v1::TransferSpec& spec)
    : spec_(&spec),
      files_{{"source", "source_chunk", &spec.source()},
             {"target", "target_chunk", &spec.target()}} {
  for (const auto& [field, list] : FurtherFiles(spec)) {
    for (int i = 0; i < list->size(); ++i)
      files_.push_back({fmt::format("{}[{}]", field, i), "further_chunk", &list->Get(i)});
  }
}

StatusOr<SentFiles> SentFiles::Expect(const Call& call, const v1::TransferSpec& spec) {
  for (const auto& [field, list] : FurtherFiles(spec))
    SM_RETURN_IF_ERROR(CheckFurtherNames(field, *list));
  SentFiles sent(spec);
  double total = 0;  // which cannot overflow
  for (size_t i = 0; i < sent.files_.size(); ++i) {
    const std::string& field = sent.files_[i].field;
    const v1::AssetFile& said = *sent.files_[i].said;
    if (said.name().size() > kLongestFileName)
      return InvalidArgument("{}.name has {} bytes, must have at most {}", field,
                             said.name().size(), kLongestFileName);
    if (said.size() == 0 && i <= kTarget)
      return InvalidArgument("{}.size is 0, must be the size of a mesh file", field);
    if (!said.sha256().empty() && !IsMeshId(said.sha256()))
      return InvalidArgument("{}.sha256 is {}, must be 64 lower-case hex digits", field,
                             Quoted(said.sha256()));
    total += static_cast<double>(said.size());
  }
  const size_t limit = call.backend().resources.request_bytes;
  if (total > static_cast<double>(limit)) {
    return Error(absl::StatusCode::kResourceExhausted,
                 "the files have {:.0f} bytes, past this server's limit of {} (--max-request)",
                 total, limit);
  }
  sent.total_bytes_ = static_cast<size_t>(total);
  return sent;
}

Status SentFiles::WrongSize(const File& file, size_t sent) {
  return InvalidArgument("{} brought {} bytes, must bring {}.size, which is {}", file.chunk_field,
                         sent, file.field, file.said->size());
}

StatusOr<std::vector<std::string>> SentFiles::ReceiveChunks(Call& call,
                                                            TransferStream& stream) const {
  std::vector<std::string> received(files_.size());
  for (v1::TransferAssetRequest part; call.Receive(stream, part);) {
    if (part.has_spec()) return InvalidArgument("spec was sent twice, must be sent once");
    const size_t index = part.has_further_chunk()  ? size_t{2} + part.further_chunk().index()
                         : part.has_target_chunk() ? kTarget
                                                   : kSource;
    if (index >= files_.size())
      return InvalidArgument("further_chunk.index is {}, must be below {}", index - 2,
                             files_.size() - 2);
    const std::string& chunk = index == kSource   ? part.source_chunk()
                               : index == kTarget ? part.target_chunk()
                                                  : part.further_chunk().data();
    const size_t sent = received[index].size() + chunk.size();
    if (sent > files_[index].said->size()) return WrongSize(files_[index], sent);
    received[index].reserve(files_[index].said->size());
    received[index] += chunk;
  }
  SM_RETURN_IF_ERROR(CheckStop(call.stop()));
  return received;
}

Status SentFiles::Receive(Call& call, TransferStream& stream) {
  // A chunk may be a whole file, and is held twice on its way.
  const size_t spec_bytes = spec_->SpaceUsedLong();
  const Demand demand{3 * total_bytes_ + spec_bytes, false, spec_bytes};
  SM_ASSIGN_OR_RETURN(const Ticket ticket, call.backend().admission.Enter(demand, {}, call.stop()));

  for (File& file : files_) file.content = CachedFile(call, *file.said, nullptr);
  v1::TransferAssetResponse response;
  v1::FilesWanted& wanted = *response.mutable_wanted();
  wanted.set_revision(kSpecRevision);
  wanted.set_source(files_[kSource].content == nullptr);
  wanted.set_target(files_[kTarget].content == nullptr);
  for (size_t i = 2; i < files_.size(); ++i) {
    if (files_[i].content == nullptr) wanted.add_further(i - 2);
  }
  SM_RETURN_IF_ERROR(call.Send(stream, response));

  SM_ASSIGN_OR_RETURN(std::vector<std::string> received, ReceiveChunks(call, stream));
  size_t received_bytes = 0;
  for (const std::string& bytes : received) received_bytes += bytes.size();
  call.Note("received_bytes", received_bytes);
  for (size_t i = 0; i < files_.size(); ++i) {
    File& file = files_[i];
    if (file.content != nullptr && received[i].empty()) continue;
    if (received[i].size() != file.said->size()) return WrongSize(file, received[i].size());
    if (!file.said->sha256().empty() && Sha256({received[i]}) != file.said->sha256())
      return InvalidArgument("{}.sha256 is not that of the bytes in {}", file.field,
                             file.chunk_field);
    file.content =
        CachedFile(call, *file.said, std::make_shared<const std::string>(std::move(received[i])));
  }
  return OkStatus();
}

std::vector<Demand::Held> SentFiles::held() const {
  std::vector<Demand::Held> held;
  held.reserve(files_.size());
  for (const File& file : files_) held.push_back({file.content.get(), file.content->size()});
  return held;
}

TransferInput SentFiles::Input() const {
  TransferInput input{};
  auto further = files_.begin() + 2;
  for (const size_t side : {kSource, kTarget}) {
    const File& file = files_[side];
    ModelFile& model = input.models[side];
    model = {file.said->name().empty() ? file.field : file.said->name(), file.content, {}};
    std::map<std::string, SharedFile> companions;
    for (const v1::AssetFile& said : *FurtherFiles(*spec_)[side].second)
      companions[said.name()] = (further++)->content;
    if (!companions.empty()) model.surroundings.load = LoaderOf(std::move(companions));
  }
  for (; further != files_.end(); ++further)
    input.shapes.push_back({further->said->name(), [further] { return further->content; }});
  return input;
}

}  // namespace smoothmap::server
