#include "client/io/kept_model.h"

#include <cstring>
#include <set>

#include "asset/formats/companions.h"
#include "core/base/text.h"

namespace smoothmap {

namespace {

bool IsGlbWithoutUris(std::string_view bytes) {
  constexpr size_t kJsonStart = 20;
  if (!bytes.starts_with("glTF") || bytes.size() < kJsonStart) return false;
  uint32_t length = 0;
  std::memcpy(&length, &bytes[12], sizeof(length));
  const std::string_view json = bytes.substr(kJsonStart, length);
  // An escape could spell the key otherwise.
  return json.find("\"uri\"") == std::string_view::npos &&
         json.find("\\u00") == std::string_view::npos;
}

}  // namespace

StatusOr<KeptModel> KeptModel::Read(const std::string& path, const InputFiles& inputs,
                                    Asset& asset) {
  KeptModel kept;
  Neighbours neighbours(path, inputs);
  SM_ASSIGN_OR_RETURN(kept.file_, neighbours.Open());
  SM_RETURN_IF_ERROR(kept.FindNamed(neighbours, asset));
  for (const std::string& note : kept.notes_.lines()) asset.scene.notes.Add("{}", note);
  return kept;
}

StatusOr<KeptModel> KeptModel::Read(const std::string& path, const InputFiles& inputs,
                                    Reach reach) {
  KeptModel kept;
  Neighbours neighbours(path, inputs, reach);
  SM_ASSIGN_OR_RETURN(kept.file_, neighbours.Open());
  kept.file_.surroundings.load = nullptr;
  kept.file_.surroundings.may_have_only_clips = true;
  if (Asset unread; !IsGlbWithoutUris(*kept.file_.bytes))
    SM_RETURN_IF_ERROR(kept.FindNamed(neighbours, unread));
  kept.file_.surroundings.may_have_only_clips = false;  // that is for a transfer to say
  return kept;
}

Status KeptModel::FindNamed(Neighbours& neighbours, Asset& asset) {
  file_.surroundings.load = [&](const std::string& name) {
    StatusOr<std::string> content = neighbours.Load(name);
    const auto [tidy, last_part] = PlacesOf(name);
    const bool as_named = content.ok() && IsPlainPath(tidy) &&
                          neighbours.files_read().back() == neighbours.folder() / name;
    const std::string& place = as_named ? tidy : last_part;
    is_self_contained_ = is_self_contained_ && content.ok() && IsPlainPath(place);
    named_[name] = {content, place};
    return content;
  };
  StatusOr<Asset> parsed = ParseModel(file_);
  file_.surroundings.load = nullptr;
  SM_RETURN_IF_ERROR(At(Printable(file_.name), parsed.status()));
  asset = *std::move(parsed);
  notes_ = neighbours.notes();
  is_self_contained_ = is_self_contained_ && notes_.lines().empty();
  files_read_ = neighbours.files_read();
  return OkStatus();
}

ModelFile KeptModel::file() const {
  ModelFile file = file_;
  file.surroundings.load = [this](const std::string& name) -> StatusOr<std::string> {
    const auto found = named_.find(name);
    return found == named_.end() ? MissingCompanion(name) : found->second.content;
  };
  return file;
}

NamedFile KeptModel::Model() const {
  return {Printable(std::filesystem::path(file_.name).filename().string()), *file_.bytes};
}

std::vector<NamedFile> KeptModel::Companions() const {
  std::vector<NamedFile> companions;
  std::set<std::string> places;
  for (const auto& [name, file] : named_) {
    if (file.content.ok() && IsPlainPath(file.place) && places.insert(file.place).second)
      companions.push_back({file.place, *file.content});
  }
  return companions;
}

}  // namespace smoothmap
