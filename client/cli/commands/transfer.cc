#include <absl/strings/str_join.h>

#include "client/cli/command.h"
#include "client/cli/method_flags.h"
#include "client/cli/pair_files.h"
#include "client/cli/progress_display.h"
#include "client/io/asset_file.h"
#include "client/preview/preview.h"
#include "client/transfer/transfer_asset.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

void DescribeAsset(const Asset& asset, const std::vector<OutputFile>& files, Outcome& outcome) {
  const bool has_rig = ExtensionOf(files.back().path) == ".glb";
  const std::vector<std::pair<const char*, size_t>> counts = {
      {"vertices", asset.vertex_count()},
      {"faces", asset.polygons.size()},
      {"uvs", asset.uvs.size()},
      {"colours", asset.colours.size()},
      {"materials", asset.appearance.materials.size()},
      {"joints", has_rig ? asset.rig.skin_joint_count : 0},
      {"morph_targets", has_rig ? asset.rig.morphs.size() : 0},
      {"animations", has_rig ? asset.rig.animations.size() : 0}};
  std::vector<std::string> parts;
  for (const auto& [name, count] : counts) {
    outcome.json[name] = count;
    if (count > 0) parts.push_back(fmt::format("{} {}", name, count));
  }
  for (const OutputFile& file : files) outcome.json["files"].push_back(file.path);
  outcome.text =
      fmt::format("wrote {}: {}\n", Printable(files.back().path), absl::StrJoin(parts, ", "));
}

class TransferCommand final : public Command {
 public:
  Help help() const override {
    return {
        "transfer", "Carry UVs, materials, colours, skin and morph targets over to TARGET",
        "  smoothmap transfer hero.glb scan.ply --landmarks five.txt --out rigged.glb\n"
        "  smoothmap transfer hero.obj scan.ply --landmarks five.txt --wrap --out wrapped.obj\n"
        "  smoothmap transfer hero.obj scan.ply --map map.txt --reverse back.txt --out scan.obj\n"};
  }

  void Declare(Flags& flags) override {
    pair_.Declare(flags);
    const Flag landmarks =
        flags.Add("--landmarks", landmarks_, "\"source target\" a line, at least 3");
    flags.Add("--map", maps_[kSource], "Use this saved map from SOURCE to TARGET")
        .Excludes(landmarks);
    flags.Add("--reverse", maps_[kTarget], "Use this saved map from TARGET to SOURCE")
        .Excludes(landmarks);
    flags.Add("--out", out_, "Write this mesh: .obj, .ply or .glb").Required();
    flags.Add("--wrap", wrap_, "Write SOURCE's own polygons, laid onto TARGET's shape");
    flags.Add("--preview", preview_, "Write a picture of the map").Shown("PNG");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    if (const Status status = CheckMeshOutput(out_); !status.ok())
      return UsageError(MessageOf(status));
    std::vector inputs = {pair_.paths()[kSource], pair_.paths()[kTarget], landmarks_,
                          maps_[kSource], maps_[kTarget]};
    SM_RETURN_IF_ERROR(CheckOutputs({out_, preview_}, inputs));
    Both<Asset> assets;
    SM_RETURN_IF_ERROR(pair_.Load(&assets));
    for (const size_t side : {kSource, kTarget}) {
      ReadMaterialFiles(pair_.paths()[side], assets[side]);
      inputs.insert(inputs.end(), assets[side].files_read.begin(), assets[side].files_read.end());
    }

    v1::RefineMapRequest request;
    SM_ASSIGN_OR_RETURN(const RefineResult found, FindMaps(session, request));
    SM_ASSIGN_OR_RETURN(const Correspondence link, pair_.Link(found.maps));
    SM_ASSIGN_OR_RETURN(const Asset result,
                        wrap_ ? Wrap(link, std::move(assets[kSource]))
                              : Dress(link, assets[kSource], std::move(assets[kTarget])));
    Outcome outcome;
    outcome.warnings = result.notes;
    SM_ASSIGN_OR_RETURN(std::vector<OutputFile> files, FilesOf(result, out_, outcome.warnings));
    DescribeAsset(result, files, outcome);
    if (!preview_.empty()) {
      const Heat heat = found.forward_confidence.empty()
                            ? StretchHeat(link)
                            : ConfidenceHeat({found.forward_confidence, found.reverse_confidence});
      files.push_back({preview_, RenderPreview(link, ToPairs(request.landmarks()), heat)});
    }
    std::vector<std::string> outputs;
    outputs.reserve(files.size());
    for (const OutputFile& file : files) outputs.push_back(file.path);
    SM_RETURN_IF_ERROR(CheckOutputs(outputs, inputs));
    SM_RETURN_IF_ERROR(WriteFiles(files));

    outcome.json["notes"] = outcome.warnings;
    outcome.json["warnings"] = ToJson(found.summary)["warnings"];
    method_.ReportWarnings(found.summary, outcome);
    return outcome;
  }

 private:
  StatusOr<RefineResult> FindMaps(const Session& session, v1::RefineMapRequest& request) const {
    if (!maps_[kSource].empty() || !maps_[kTarget].empty()) {
      RefineResult saved;
      SM_ASSIGN_OR_RETURN(saved.maps, pair_.ReadMaps(maps_));
      return saved;
    }
    *request.mutable_options() = method_.Options();
    request.set_precise(true);
    request.set_return_confidence(!preview_.empty());
    if (!landmarks_.empty()) {
      SM_ASSIGN_OR_RETURN(*request.mutable_landmarks(), pair_.ReadLandmarks(landmarks_));
    }
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    return pair_.Refine(client, request, ProgressDisplay(session.quiet()).Callback());
  }

  PairFiles pair_;
  MethodFlags method_;
  std::string landmarks_;
  Both<std::string> maps_;
  std::string out_;
  std::string preview_;
  bool wrap_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeTransferCommand() { return std::make_unique<TransferCommand>(); }

}  // namespace smoothmap::cli
