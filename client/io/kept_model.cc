#include "client/io/kept_model.h"

#include <set>

#include "asset/formats/companions.h"
#include "core/base/text.h"

namespace smoothmap {

StatusOr<KeptModel> KeptModel::Read(const std::string& path, const InputFiles& inputs, Asset& asset,
                                    Reach reach) {
  KeptModel kept;
  Neighbours neighbours(path, inputs, reach);
  SM_ASSIGN_OR_RETURN(kept.file_, neighbours.Open());
  kept.file_.surroundings.load = [&](const std::string& name) {
    StatusOr<std::string> content = neighbours.Load(name);
    const auto [tidy, last_part] = PlacesOf(name);
    const bool as_named = content.ok() && IsPlainPath(tidy) &&
                          neighbours.files_read().back() == neighbours.folder() / name;
    const std::string& place = as_named ? tidy : last_part;
    kept.is_self_contained_ = kept.is_self_contained_ && content.ok() && IsPlainPath(place);
    kept.named_[name] = {content, place};
    return content;
  };
  StatusOr<Asset> parsed = ParseModel(kept.file_);
  kept.file_.surroundings.load = nullptr;
  SM_RETURN_IF_ERROR(At(Printable(path), parsed.status()));
  asset = *std::move(parsed);
  for (const std::string& note : neighbours.notes().lines()) asset.scene.notes.Add("{}", note);
  kept.is_self_contained_ = kept.is_self_contained_ && neighbours.notes().lines().empty();
  kept.files_read_ = neighbours.files_read();
  return kept;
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
