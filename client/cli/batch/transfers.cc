#include "client/cli/batch/transfers.h"

#include <filesystem>

#include "asset/formats/companions.h"
#include "asset/formats/writing.h"
#include "asset/image/jpeg.h"
#include "asset/scene/ignore.h"
#include "client/cli/carry_flags.h"
#include "client/cli/exit_code.h"
#include "client/io/shape_folder.h"
#include "core/base/artifact_cache.h"
#include "core/base/sha256.h"
#include "core/base/text.h"
#include "transfer/preview/result.h"

namespace smoothmap::cli {
namespace {

namespace fs = std::filesystem;

constexpr int kTransferReceiptVersion = 1;

std::string PictureOf(const std::string& model) { return model + ".jpg"; }
std::string ReceiptOf(const std::string& model) { return model + ".receipt.json"; }

// Of all that decides the outputs. Paths do not, so a folder may move.
StatusOr<std::string> DigestOfInputs(const TransferOnDisk& job, const Both<KeptModel>& models,
                                     const InputFiles& inputs) {
  v1::TransferSpec spec = job.spec;
  spec.clear_source();
  spec.clear_target();
  spec.clear_out_name();
  spec.clear_shapes();
  std::string digests;
  const auto add = [&](const std::string& name, const std::string& content) {
    digests += Sha256({name}) + Sha256({content});
  };
  v1::MarkFiles& marks = *spec.mutable_match()->mutable_mark_files();
  for (v1::TableFile* file :
       {marks.mutable_landmarks(), marks.mutable_source_points(), marks.mutable_target_points(),
        marks.mutable_source_mask(), marks.mutable_target_mask()})
    file->clear_name();
  add("", spec.SerializeAsString());
  for (const KeptModel& model : models) {
    add("", *model.file().bytes);
    for (const NamedFile& file : model.Companions()) add(file.name, file.content);
  }
  if (job.shapes_folder.empty()) return Sha256({digests});
  SM_RETURN_IF_ERROR(inputs.Check(job.shapes_folder));
  SM_ASSIGN_OR_RETURN(const ShapeFolder folder, ShapeFolder::List(job.shapes_folder, job.inputs));
  for (const std::string& path : folder.shapes) {
    SM_ASSIGN_OR_RETURN(const std::string content, inputs.Read(path));
    add(fs::path(path).filename(), content);
  }
  return Sha256({digests});
}

// The result of an earlier run, if it was of these inputs and its files are untouched. A receipt
// lists them by their paths from the model's folder.
std::optional<Json> EarlierTransfer(const std::string& model, const std::string& inputs) {
  Json receipt = Json::parse(ReadFile(ReceiptOf(model)).value_or(""), nullptr, false);
  if (!receipt.is_object() || receipt["version"] != kTransferReceiptVersion ||
      receipt["inputs"] != inputs || receipt["model"] != DigestOfFile(model) ||
      !receipt["beside"].is_object() || !receipt["result"].is_object())
    return std::nullopt;
  Json files;
  for (const auto& file : receipt["beside"].items()) {
    const std::string path = fs::path(model).parent_path() / file.key();
    if (file.value() != DigestOfFile(path)) return std::nullopt;
    files.push_back(path);
  }
  files.push_back(model);
  receipt["result"]["files"] = files;
  return receipt["result"];
}

Json ReceiptFor(const std::vector<OutputFile>& files, const std::string& inputs,
                const Json& result) {
  const fs::path folder = fs::path(files.back().path).parent_path();
  Json beside = Json::object();
  for (const OutputFile& file : std::span(files).first(files.size() - 1)) {
    beside[fs::proximate(file.path, folder).string()] =
        Sha256({file.make_content ? file.make_content() : file.content});
  }
  return {{"version", kTransferReceiptVersion},
          {"inputs", inputs},
          {"model", Sha256({files.back().content})},
          {"beside", beside},
          {"result", result}};
}

// In a cast, only some may have a part of that name.
void DropAbsentNames(const Both<KeptModel>& models, v1::TransferSpec& spec, Notes& notes) {
  if (spec.ignore().empty() && spec.spare().empty()) return;
  Both<Asset> assets;
  for (const size_t side : {kSource, kTarget}) {
    StatusOr<Asset> asset = ParseModel(models[side].file());
    if (!asset.ok()) return;  // the transfer says why
    assets[side] = *std::move(asset);
  }
  const auto drop = [&](const char* field, std::span<const Asset> among, auto& names) {
    const auto is_absent = [&](const std::string& name) {
      if (CheckPatterns(among, {&name, 1}).ok()) return false;
      notes.Add("{} {} names no part here", FlagWording()(field), Quoted(name));
      return true;
    };
    names.erase(std::remove_if(names.begin(), names.end(), is_absent), names.end());
  };
  drop("ignore", assets, *spec.mutable_ignore());
  drop("spare", std::span(assets).last(1), *spec.mutable_spare());
}

// From the files themselves, as whoever opens them will see it.
StatusOr<std::string> DrawFiles(const std::vector<NamedFile>& files) {
  constexpr int kThumbnailWidth = 240;
  const auto load = [&](const std::string& name) -> StatusOr<std::string> {
    const auto file = std::ranges::find(files, name, &NamedFile::name);
    if (file == files.end()) return MissingCompanion(name);
    return file->content;
  };
  const NamedFile& model = files.back();
  SM_ASSIGN_OR_RETURN(const Asset asset, ParseModel({model.name, Borrowed(model.content), {load}}));
  SM_ASSIGN_OR_RETURN(const Pixels picture,
                      DrawResult(asset, Eigen::Matrix3d::Identity(), kThumbnailWidth, {}));
  return FormatJpeg(picture);
}

}  // namespace

std::vector<std::string> TransferWork::OutputsOf(const BatchItem& item) const {
  const bool has_extension = !item.pair.out.empty() && CheckMeshOutput(item.base).ok();
  const std::string model = item.base + (has_extension ? "" : ExtensionOf(common_.spec.out_name()));
  return {model, PictureOf(model), ReceiptOf(model)};
}

Status TransferWork::CheckCompanions(const std::vector<BatchItem>& items) const {
  std::map<fs::path, std::string> models;
  for (const BatchItem& item : items) {
    const std::string model = OutputsOf(item)[0];
    if (HoldsARig(ExtensionOf(model))) continue;
    const auto [other, is_new] = models.try_emplace(
        fs::path(model).replace_filename(PlainWord(fs::path(model).stem().string())), model);
    if (!is_new) {
      return UsageError(
          fmt::format("the textures of {} and {} would have the same names; rename one",
                      Printable(other->second), Printable(model)));
    }
  }
  return OkStatus();
}

TransferOnDisk TransferWork::JobOf(const BatchItem& item) const {
  TransferOnDisk job = common_;
  const ListedPair& pair = item.pair;
  job.spec.mutable_source()->set_name(pair.source);
  job.spec.mutable_target()->set_name(pair.target);
  job.spec.set_out_name(OutputsOf(item)[0]);
  job.inputs.insert(job.inputs.end(), {pair.source, pair.target, pair.landmarks});
  if (!job.out_shapes_folder.empty())
    job.out_shapes_folder = fs::path(job.out_shapes_folder) / fs::path(item.base).filename();
  if (!pair.landmarks.empty()) {
    v1::MarkFiles& marks = *job.spec.mutable_match()->mutable_mark_files();
    marks.clear_source_points();
    marks.clear_target_points();
    marks.mutable_landmarks()->set_name(pair.landmarks);
  }
  return job;
}

StatusOr<Json> TransferWork::Run(const BatchItem& item) const {
  const auto start = std::chrono::steady_clock::now();
  TransferOnDisk job = JobOf(item);
  const std::string model = job.spec.out_name();
  SM_RETURN_IF_ERROR(OptionsOf(job.spec, FlagWording()).status());
  SM_RETURN_IF_ERROR(job.Read(session_.inputs()));
  SM_ASSIGN_OR_RETURN(const std::string inputs,
                      DigestOfInputs(job, *job.models, session_.inputs()));
  Json entry = {{"status", "skipped"}, {"out", model}};
  std::optional<Json> result = EarlierTransfer(model, inputs);
  if (!result.has_value() || !fs::exists(PictureOf(model))) {
    Notes notes;
    DropAbsentNames(*job.models, job.spec, notes);
    SM_ASSIGN_OR_RETURN(TransferOutput output, job.Run(session_));
    for (const std::string& note : notes.lines()) output.notes.Add("{}", note);
    StatusOr<std::string> picture = DrawFiles(output.files);
    if (!picture.ok())
      output.notes.Add("the result cannot be drawn: {}", MessageOf(picture.status()));
    std::vector<OutputFile> files = job.Place(output);
    result = TransferJson(output, files);
    (*result)["seconds"] =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    const Json receipt = ReceiptFor(files, inputs, *result);
    files.push_back({PictureOf(model), std::move(picture).value_or("")});
    files.push_back({ReceiptOf(model), Dump(receipt)});
    SM_RETURN_IF_ERROR(job.Write(files));
    entry["status"] = "done";
  }
  entry["picture"] = PictureOf(model);
  entry.update(*result);
  return entry;
}

}  // namespace smoothmap::cli
