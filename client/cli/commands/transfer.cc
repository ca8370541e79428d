#include <absl/strings/str_join.h>

#include <filesystem>

#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "client/cli/carry_flags.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "client/cli/progress_display.h"
#include "client/cli/shape_folders.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"
#include "platform/posix/memory.h"
#include "transfer/job/counts.h"
#include "transfer/job/transfer.h"
#include "transfer/morphs/morphs.h"
#include "transfer/preview/preview.h"

namespace smoothmap::cli {
namespace {

std::string CountsText(const Json& counts) {
  std::vector<std::string> parts;
  for (const auto& count : counts.items()) {
    if (count.value() != 0)
      parts.push_back(fmt::format("{} {}", count.key(), count.value().dump()));
  }
  return absl::StrJoin(parts, ", ");
}

class TransferCommand final : public Command {
 public:
  Help help() const override {
    return {
        "transfer",
        "Carry UVs, materials, colours, skin, morph targets and animations over to TARGET",
        "  smoothmap transfer hero.glb scan.ply --out rigged.glb\n"
        "  smoothmap transfer hero.fbx avatar.glb --aligned --carry skin,animations "
        "--out rigged.glb\n"
        "  smoothmap transfer scan.obj game.glb --landmarks five.txt --bake --out painted.glb\n"
        "  smoothmap transfer head.obj scan.ply --landmarks ten.txt --partial target --wrap --out "
        "a.obj\n"
        "  smoothmap transfer hero.obj scan.ply --map map.txt --reverse back.txt --out scan.obj\n"};
  }

  void Declare(Flags& flags) override {
    pair_.Declare(flags);
    landmarks_.Declare(flags);
    landmarks_.DeclareOutput(flags);
    for (Flag flag :
         {flags.Add("--map", maps_[kSource], "Use this saved map from SOURCE to TARGET"),
          flags.Add("--reverse", maps_[kTarget], "Use this saved map from TARGET to SOURCE")}) {
      landmarks_.Exclude(flag);
    }
    flags.Add("--out", out_, "Write this mesh: .obj, .ply or .glb").Required();
    flags.Add("--wrap", wrap_, "Write SOURCE's own polygons, fitted to TARGET's shape");
    carry_.Declare(flags);
    flags.Add("--shapes", shapes_, "Blend shapes of SOURCE, one OBJ each").Shown("DIR");
    flags.Add("--out-shapes", out_shapes_, "Also write each blend shape as an OBJ").Shown("DIR");
    flags.Add("--preview", preview_, "Write a picture of the map").Shown("PNG");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    SM_ASSIGN_OR_RETURN(const TransferOptions options, Options());
    KeepAllFreedMemory();
    inputs_ = landmarks_.paths();
    inputs_.insert(inputs_.end(), {pair_.paths()[kSource], pair_.paths()[kTarget], maps_[kSource],
                                   maps_[kTarget]});
    SM_RETURN_IF_ERROR(CheckOutputs({out_, preview_, landmarks_.out_path()}, inputs_));
    SM_RETURN_IF_ERROR(CheckOutputFolder(out_shapes_));
    SM_ASSIGN_OR_RETURN(Both<Asset> assets, pair_.LoadAssets(session.inputs(), inputs_));
    Notes& notes = pair_.notes();
    if (!shapes_.empty())
      SM_RETURN_IF_ERROR(AddShapes(shapes_, session.inputs(), assets[kSource], inputs_, notes));
    SM_RETURN_IF_ERROR(pair_.NamingFiles(CheckTransfer(assets[kSource], assets[kTarget], options)));

    v1::RefineMapRequest request;
    SM_ASSIGN_OR_RETURN(const RefineResult found, FindMaps(session, request));
    std::vector<OutputFile> extras;
    SM_RETURN_IF_ERROR(landmarks_.AddOutput(found.summary, pair_.base(), extras));
    SM_ASSIGN_OR_RETURN(Asset result, Carried(std::move(assets), options, request, found, extras));
    Outcome outcome;
    for (const auto& [name, count] : CountsOf(result, options.storable)) outcome.json[name] = count;
    outcome.text = fmt::format("wrote {}: {}\n", Printable(out_), CountsText(outcome.json));
    SM_ASSIGN_OR_RETURN(std::vector<OutputFile> files, Files(std::move(result), notes));
    for (const OutputFile& file : files) outcome.json["files"].push_back(file.path);
    files.insert(files.end(), extras.begin(), extras.end());
    SM_RETURN_IF_ERROR(Write(files));

    outcome.json["notes"] = outcome.warnings = notes.lines();
    outcome.json.update(hulls_);
    if (found.summary.has_margin()) outcome.json["margin"] = found.summary.margin();
    outcome.json["warnings"] = ToJson(found.summary)["warnings"];
    method_.ReportWarnings(found.summary, outcome);
    return outcome;
  }

 private:
  bool has_saved_maps() const { return !maps_[kSource].empty() || !maps_[kTarget].empty(); }

  StatusOr<TransferOptions> Options() const {
    if (const Status status = CheckMeshOutput(out_); !status.ok())
      return UsageError(MessageOf(status));
    const bool asks_for_fit = method_.Request().has_fit() || landmarks_.has_mask();
    if (has_saved_maps() && asks_for_fit) return UsageError(kNoFitConflict);
    SM_ASSIGN_OR_RETURN(TransferOptions options, carry_.Options(asks_for_fit));
    if (options.bake && wrap_) return UsageError("--bake cannot go with --wrap");
    if (!shapes_.empty() && options.carry.has_value() && !options.carry->morphs)
      return UsageError("--shapes needs morphs in --carry");
    options.wrap = wrap_;
    options.storable = Carry::HeldBy(ExtensionOf(out_));
    options.storable.morphs |= !out_shapes_.empty();
    return options;
  }

  StatusOr<RefineResult> FindMaps(const Session& session, v1::RefineMapRequest& request) {
    if (has_saved_maps()) {
      RefineResult saved;
      SM_ASSIGN_OR_RETURN(saved.maps, pair_.ReadMaps(maps_));
      return saved;
    }
    request = method_.Request();
    if (carry_.fits()) request.mutable_fit();
    SM_RETURN_IF_ERROR(landmarks_.AddTo(request, pair_));
    AskForTransfer(wrap_, !preview_.empty(), request);
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    return pair_.Refine(client, request, ProgressDisplay(session.quiet()).Callback());
  }

  // The link and the inputs are large, and are gone before the output is formatted.
  StatusOr<Asset> Carried(Both<Asset> assets, const TransferOptions& options,
                          const v1::RefineMapRequest& request, const RefineResult& found,
                          std::vector<OutputFile>& extras) {
    SM_ASSIGN_OR_RETURN(const Correspondence link, pair_.Link(found));
    for (const size_t side : {kSource, kTarget}) {
      const RepairedMesh& mesh = link.repaired(side);
      hulls_[fmt::format("{}_hull_vertices", kSideNames[side])] =
          mesh.hull.has_value() ? mesh.surface.size() : 0;
    }
    if (!preview_.empty()) {
      const Heat heat = BestHeat(link, {found.forward_confidence, found.reverse_confidence});
      extras.push_back({preview_, RenderPreview(link, LandmarksOf(request), heat)});
    }
    StatusOr<Asset> result =
        Transfer(link, assets[kSource], assets[kTarget], options, pair_.notes());
    SM_RETURN_IF_ERROR(pair_.NamingFiles(result.status()));
    return result;
  }

  StatusOr<std::vector<OutputFile>> Files(Asset result, Notes& notes) const {
    std::vector<OutputFile> files;
    if (!out_shapes_.empty()) {
      files = ShapeFiles(result, out_shapes_);
      if (files.empty()) notes.Add("there are no morph targets for --out-shapes");
      if (Notes not_lost; ExtensionOf(out_) != ".glb") RemoveMorphs(result, not_lost);
    }
    SM_ASSIGN_OR_RETURN(std::vector<OutputFile> mesh_files,
                        FilesOf(std::move(result), out_, notes));
    std::ranges::move(mesh_files, std::back_inserter(files));
    return files;
  }

  Status Write(const std::vector<OutputFile>& files) const {
    std::error_code ignored;  // CheckOutputs says what is wrong
    const bool made_folder =
        !out_shapes_.empty() && std::filesystem::create_directory(out_shapes_, ignored);
    std::vector<std::string> outputs;
    outputs.reserve(files.size());
    for (const OutputFile& file : files) outputs.push_back(file.path);
    Status status = CheckOutputs(outputs, inputs_);
    if (status.ok()) status = WriteFiles(files);
    if (!status.ok() && made_folder) std::filesystem::remove(out_shapes_, ignored);
    return status;
  }

  PairFiles pair_;
  MethodFlags method_;
  LandmarkFlags landmarks_;
  CarryFlags carry_;
  Both<std::string> maps_;
  std::string out_;
  std::string shapes_;
  std::string out_shapes_;
  std::string preview_;
  bool wrap_ = false;
  Json hulls_ = Json::object();
  std::vector<std::string> inputs_;  // every path that was read
};

}  // namespace

std::unique_ptr<Command> MakeTransferCommand() { return std::make_unique<TransferCommand>(); }

}  // namespace smoothmap::cli
