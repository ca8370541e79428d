#include "client/cli/transfer_on_disk.h"

#include <future>

#include "client/cli/carry_flags.h"
#include "client/cli/command_host.h"
#include "client/cli/pair_files.h"
#include "client/cli/progress_display.h"
#include "client/io/asset_file.h"
#include "client/io/shape_folder.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

Both<std::string> PathsIn(const v1::TransferSpec& spec) {
  return {spec.source().name(), spec.target().name()};
}

Status ReadTables(const InputFiles& inputs, v1::TransferSpec& spec) {
  for (const std::string& path : PathsIn(spec)) SM_RETURN_IF_ERROR(inputs.Check(path));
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
                                     v1::TransferSpec spec, bool quiet) {
  const auto& [source, target] = models;
  const TransferFiles files{{spec.source().name(), *source.file().bytes},
                            {spec.target().name(), *target.file().bytes},
                            source.Companions(),
                            target.Companions()};
  spec.set_out_name(std::filesystem::path(spec.out_name()).filename());
  SM_ASSIGN_OR_RETURN(const Client client, session.ConnectWithoutRetries());
  SM_ASSIGN_OR_RETURN(TransferResult result,
                      client.Transfer(files, std::move(spec), ProgressDisplay(quiet).Callback()));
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

// After these, to ask for only the match would not help.
bool IsFinal(const Status& status) {
  return status.ok() || absl::IsDeadlineExceeded(status) || absl::IsUnauthenticated(status) ||
         absl::IsPermissionDenied(status);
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

// Of either kind of model, which knows what it has read only once it is parsed.
template <typename Model>
StatusOr<TransferOutput> RunHere(const Session& session, TransferOnDisk& job, TransferInput input,
                                 const Both<Model>& models) {
  SM_ASSIGN_OR_RETURN(const ShapeFolder folder, AddShapeFiles(job, session.inputs(), input));
  ProgressDisplay display(job.quiet);
  CommandHost host(session, display.Callback());
  SM_ASSIGN_OR_RETURN(TransferOutput output,
                      RunTransfer(job.spec, std::move(input), host, FlagWording()));
  for (const size_t side : {kSource, kTarget}) {
    std::ranges::copy(models[side].files_read(), std::back_inserter(job.inputs));
    output.notes.AddAbout(PathsIn(job.spec)[side], models[side].notes());
  }
  folder.NoteOthers(job.inputs, output.notes);
  job.inputs.insert(job.inputs.end(), folder.shapes.begin(), folder.shapes.end());
  return output;
}

}  // namespace

// The files are read only once, since they may be pipes.
Status TransferOnDisk::Read(const InputFiles& files) {
  if (models.has_value()) return OkStatus();
  SM_RETURN_IF_ERROR(ReadTables(files, spec));
  const auto read = [&](size_t side) {
    return KeptModel::Read(PathsIn(spec)[side], files, Reach::kAnywhere);
  };
  std::future<StatusOr<KeptModel>> target = std::async(std::launch::async, read, kTarget);
  Both<KeptModel> kept;
  SM_ASSIGN_OR_RETURN(kept[kSource], read(kSource));
  SM_ASSIGN_OR_RETURN(kept[kTarget], target.get());
  for (const KeptModel& model : kept)
    std::ranges::copy(model.files_read(), std::back_inserter(inputs));
  models = std::move(kept);
  return OkStatus();
}

StatusOr<TransferOutput> TransferOnDisk::Run(const Session& session) {
  const bool suits_the_server = !session.server().empty() && SuitsAServer(*this);
  if (suits_the_server) SM_RETURN_IF_ERROR(Read(session.inputs()));
  if (models.has_value()) {
    if (suits_the_server && std::ranges::all_of(*models, &KeptModel::is_self_contained)) {
      StatusOr<TransferOutput> output = RunOnServer(session, *models, spec, quiet);
      if (IsFinal(output.status())) return output;
    }
    return RunHere(session, *this, {{(*models)[kSource].file(), (*models)[kTarget].file()}},
                   *models);
  }
  SM_RETURN_IF_ERROR(ReadTables(session.inputs(), spec));
  Both<Neighbours> beside = {Neighbours(spec.source().name(), session.inputs()),
                             Neighbours(spec.target().name(), session.inputs())};
  TransferInput input{};
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(input.models[side], beside[side].Open());
  }
  return RunHere(session, *this, std::move(input), beside);
}

std::vector<OutputFile> TransferOnDisk::Place(TransferOutput& output) const {
  std::vector<OutputFile> files;
  const std::shared_ptr<const ShapeWriter> shapes = std::move(output.shapes);
  for (size_t shape = 0; shapes != nullptr && shape < shapes->size(); ++shape) {
    files.push_back({std::filesystem::path(out_shapes_folder) / shapes->FileName(shape), "",
                     [shapes, shape] { return shapes->Format(shape); }});
  }
  std::ranges::move(PlaceFiles(std::move(output.files), spec.out_name()),
                    std::back_inserter(files));
  return files;
}

Status TransferOnDisk::Write(const std::vector<OutputFile>& files) const {
  std::error_code ignored;  // CheckOutputs says what is wrong
  const bool made_folder =
      !out_shapes_folder.empty() && std::filesystem::create_directory(out_shapes_folder, ignored);
  std::vector<std::string> outputs;
  outputs.reserve(files.size());
  for (const OutputFile& file : files) outputs.push_back(file.path);
  Status status = CheckOutputs(outputs, inputs);
  if (status.ok()) status = WriteFiles(files);
  if (!status.ok() && made_folder) std::filesystem::remove(out_shapes_folder, ignored);
  return status;
}

Json CountsJson(const v1::TransferSummary& summary) {
  Json counts = ToJson(summary);
  for (const char* key : {"match", "elapsed_seconds", "way", "bones"}) counts.erase(key);
  return counts;
}

Json TransferJson(const TransferOutput& output, const std::vector<OutputFile>& files) {
  const v1::TransferSummary& summary = output.summary;
  Json json = CountsJson(summary);
  if (summary.way() != v1::WAY_UNSPECIFIED)
    json["way"] = EnumName(*v1::Way_descriptor(), summary.way());
  if (!summary.bones().empty()) json["bones"] = ToJson(summary)["bones"];
  for (const OutputFile& file : files) json["files"].push_back(file.path);
  json["notes"] = output.notes.lines();
  for (const size_t side : {kSource, kTarget})
    json[fmt::format("{}_hull_vertices", kSideNames[side])] = output.hull_vertices[side];
  if (summary.match().has_margin()) json["margin"] = summary.match().margin();
  const Json match = ToJson(summary.match());
  for (const char* key : {"source_glue", "target_glue", "warnings"}) json[key] = match[key];
  return json;
}

}  // namespace smoothmap::cli
