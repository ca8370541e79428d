#include "smoothmap/transfer_files.h"

#include "client/io/file.h"
#include "client/io/kept_model.h"
#include "client/io/shape_folder.h"

namespace smoothmap {
namespace {

Status ReadWithCompanions(const std::string& path, NamedFile& model,
                          std::vector<NamedFile>& companions, std::vector<std::string>& read) {
  SM_ASSIGN_OR_RETURN(const KeptModel kept, KeptModel::Read(path, InputFiles(), Reach::kFolder));
  model = kept.Model();
  companions = kept.Companions();
  read.insert(read.end(), kept.files_read().begin(), kept.files_read().end());
  return OkStatus();
}

}  // namespace

StatusOr<TransferFiles> ReadTransferFiles(const std::string& source, const std::string& target,
                                          const std::string& shapes_folder) {
  TransferFiles files;
  std::vector<std::string> read;
  SM_RETURN_IF_ERROR(ReadWithCompanions(source, files.source, files.source_companions, read));
  SM_RETURN_IF_ERROR(ReadWithCompanions(target, files.target, files.target_companions, read));
  if (shapes_folder.empty()) return files;

  SM_ASSIGN_OR_RETURN(const ShapeFolder folder, ShapeFolder::List(shapes_folder, {source, target}));
  for (const std::string& path : folder.shapes) {
    SM_ASSIGN_OR_RETURN(std::string content, ReadFile(path));
    files.shapes.push_back({std::filesystem::path(path).filename(), std::move(content)});
  }
  Notes notes;
  folder.NoteOthers(read, notes);
  files.notes = notes.lines();
  return files;
}

}  // namespace smoothmap
