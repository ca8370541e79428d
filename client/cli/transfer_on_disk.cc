#include "client/cli/transfer_on_disk.h"

#include <future>

#include "client/cli/carry_flags.h"
#include "client/cli/command_host.h"
#include "client/cli/pair_files.h"
#include "client/cli/progress_display.h"
#include "client/io/shape_folder.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

Status ReadTables(const InputFiles& inputs, v1::TransferSpec& spec) {
  if (spec.match().has_mark_files())
    SM_RETURN_IF_ERROR(ReadContents(inputs, *spec.mutable_match()->mutable_mark_files()));
  for (v1::TableFile* file :
       {spec.has_map_file() ? spec.mutable_map_file() : nullptr,
        spec.has_reverse_map_file() ? spec.mutable_reverse_map_file() : nullptr}) {
    if (file == nullptr) continue;
    SM_ASSIGN_OR_RETURN(*file->mutable_content(), inputs.Read(file->name()));
  }
  return OkStatus();
}

// Saved maps need no server, and shapes are more to send than the rest is worth.
bool SuitsAServer(const TransferOnDisk& job) {
  const auto is_text = [](const std::string& text) { return Printable(text) == text; };
  const v1::TransferSpec& spec = job.spec;
  return !HasSavedMaps(spec) && job.shapes_folder.empty() && !spec.return_shapes() &&
         std::ranges::all_of(job.inputs, is_text) && std::ranges::all_of(spec.ignore(), is_text) &&
         std::ranges::all_of(spec.clothes(), is_text) && is_text(spec.out_name());
}

StatusOr<TransferOutput> RunOnServer(const Session& session, const Both<KeptModel>& models,
                                     v1::TransferSpec spec) {
  const auto& [source, target] = models;
  const TransferFiles files{{spec.source().name(), *source.file().bytes},
                            {spec.target().name(), *target.file().bytes},
                            source.Companions(),
                            target.Companions()};
  spec.set_out_name(std::filesystem::path(spec.out_name()).filename());
  SM_ASSIGN_OR_RETURN(const Client client, session.ConnectWithoutRetries());
  SM_ASSIGN_OR_RETURN(
      TransferResult result,
      client.Transfer(files, std::move(spec), ProgressDisplay(session.quiet()).Callback()));
  const v1::RefineSummary& match = result.summary.match();
  TransferOutput output{std::move(result.files),
                        nullptr,
                        std::move(result.preview),
                        {},
                        result.summary,
                        {match.source_hull_vertices(), match.target_hull_vertices()}};
  for (const std::string& note : result.notes) output.notes.Add("{}", note);
  return output;
}

StatusOr<TransferOutput> RunHere(const Session& session, const v1::TransferSpec& spec,
                                 TransferInput input) {
  ProgressDisplay display(session.quiet());
  CommandHost host(session, display.Callback());
  return RunTransfer(spec, std::move(input), host, FlagWording());
}

// After these, to ask for only the match would not help.
bool IsFinal(const Status& status) {
  return status.ok() || absl::IsDeadlineExceeded(status) || absl::IsUnauthenticated(status) ||
         absl::IsPermissionDenied(status);
}

// The files are read only once, since they may be pipes.
StatusOr<TransferOutput> TryServerFirst(const Session& session, TransferOnDisk& job) {
  const Both<std::string> paths = {job.spec.source().name(), job.spec.target().name()};
  const auto read = [&](size_t side) {
    return KeptModel::Read(paths[side], session.inputs(), Reach::kAnywhere);
  };
  std::future<StatusOr<KeptModel>> target = std::async(std::launch::async, read, kTarget);
  Both<KeptModel> models;
  SM_ASSIGN_OR_RETURN(models[kSource], read(kSource));
  SM_ASSIGN_OR_RETURN(models[kTarget], target.get());
  for (const KeptModel& model : models)
    job.inputs.insert(job.inputs.end(), model.files_read().begin(), model.files_read().end());

  if (std::ranges::all_of(models, &KeptModel::is_self_contained)) {
    StatusOr<TransferOutput> output = RunOnServer(session, models, job.spec);
    if (IsFinal(output.status())) return output;
  }
  SM_ASSIGN_OR_RETURN(
      TransferOutput output,
      RunHere(session, job.spec, {{models[kSource].file(), models[kTarget].file()}}));
  for (const size_t side : {kSource, kTarget})
    output.notes.AddAbout(paths[side], models[side].notes());
  return output;
}

StatusOr<ShapeFolder> AddShapeFiles(const TransferOnDisk& job, const InputFiles& inputs,
                                    TransferInput& input) {
  if (job.shapes_folder.empty()) return ShapeFolder{};
  SM_RETURN_IF_ERROR(inputs.Check(job.shapes_folder));
  SM_ASSIGN_OR_RETURN(ShapeFolder folder, ShapeFolder::List(job.shapes_folder, job.inputs));
  input.shapes_name = job.shapes_folder;
  for (const std::string& path : folder.shapes) {
    input.shapes.push_back({path, [inputs, path]() -> StatusOr<std::shared_ptr<const std::string>> {
                              SM_ASSIGN_OR_RETURN(std::string bytes, inputs.Read(path));
                              return std::make_shared<const std::string>(std::move(bytes));
                            }});
  }
  return folder;
}

}  // namespace

StatusOr<TransferOutput> TransferOnDisk::Run(const Session& session) {
  const Both<std::string> paths = {spec.source().name(), spec.target().name()};
  for (const std::string& path : paths) SM_RETURN_IF_ERROR(session.inputs().Check(path));
  SM_RETURN_IF_ERROR(ReadTables(session.inputs(), spec));
  if (!session.server().empty() && SuitsAServer(*this)) return TryServerFirst(session, *this);

  Both<Neighbours> beside = {Neighbours(paths[kSource], session.inputs()),
                             Neighbours(paths[kTarget], session.inputs())};
  TransferInput input{};
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(input.models[side], beside[side].Open());
  }
  SM_ASSIGN_OR_RETURN(const ShapeFolder folder, AddShapeFiles(*this, session.inputs(), input));
  SM_ASSIGN_OR_RETURN(TransferOutput output, RunHere(session, spec, std::move(input)));
  for (const size_t side : {kSource, kTarget}) {
    const std::vector<std::string>& read = beside[side].files_read();
    inputs.insert(inputs.end(), read.begin(), read.end());
    output.notes.AddAbout(paths[side], beside[side].notes());
  }
  folder.NoteOthers(inputs, output.notes);
  inputs.insert(inputs.end(), folder.shapes.begin(), folder.shapes.end());
  return output;
}

}  // namespace smoothmap::cli
