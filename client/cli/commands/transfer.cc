#include <absl/strings/str_join.h>

#include <filesystem>

#include "client/cli/carry_flags.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "client/cli/transfer_on_disk.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"
#include "platform/posix/memory.h"

namespace smoothmap::cli {
namespace {

Json CountsJson(const v1::TransferSummary& summary) {
  Json counts = ToJson(summary);
  counts.erase("match");
  counts.erase("elapsed_seconds");
  counts.erase("way");
  counts.erase("bones");
  return counts;
}

std::string CountsText(const Json& counts) {
  std::vector<std::string> parts;
  for (const auto& count : counts.items()) {
    if (count.value() != 0)
      parts.push_back(fmt::format("{} {}", count.key(), count.value().dump()));
  }
  return absl::StrJoin(parts, ", ");
}

std::string WayText(const v1::TransferSummary& summary) {
  const std::string way = summary.way() == v1::WAY_LIMBS      ? "; matched by limbs"
                          : summary.way() == v1::WAY_IN_PLACE ? "; in place"
                                                              : "";
  return summary.bones().empty() ? way
                                 : fmt::format("{}; {} bones paired", way, summary.bones_size());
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
        "  smoothmap transfer hero.glb coat.obj --in-place --out coat.glb\n"
        "  smoothmap transfer dressed.glb body.glb --clothes coat --clothes 'boot*' --out "
        "clothes.glb\n"
        "  smoothmap transfer dancer.glb hero.glb --carry animations --out dancing.glb\n"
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
    flags.Add("--out", out_, "Write this mesh: .glb, .fbx, .vrm, .obj or .ply").Required();
    flags.Add("--wrap", wrap_, "Write SOURCE's own polygons, fitted to TARGET's shape");
    flags.Add("--in-place", in_place_,
              "TARGET lies on SOURCE already, as clothes do: match and move nothing");
    flags
        .Add("--clothes", clothes_,
             "Write only this part of SOURCE, fitted to TARGET's body; * is any text; may be "
             "repeated")
        .Repeatable()
        .Shown("NAME");
    carry_.Declare(flags);
    flags.Add("--shapes", shapes_, "Blend shapes of SOURCE, one OBJ each").Shown("DIR");
    flags.Add("--out-shapes", out_shapes_, "Also write each blend shape as an OBJ").Shown("DIR");
    flags.Add("--preview", preview_, "Write a picture of the map").Shown("PNG");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    SM_ASSIGN_OR_RETURN(v1::TransferSpec spec, Spec());
    TransferOnDisk job{std::move(spec), shapes_, landmarks_.paths()};
    job.inputs.insert(job.inputs.end(), {pair_.paths()[kSource], pair_.paths()[kTarget],
                                         maps_[kSource], maps_[kTarget]});
    SM_RETURN_IF_ERROR(CheckOutputs({out_, preview_, landmarks_.out_path()}, job.inputs));
    SM_RETURN_IF_ERROR(CheckOutputFolder(out_shapes_));
    KeepAllFreedMemory();
    SM_ASSIGN_OR_RETURN(TransferOutput output, job.Run(session));
    const v1::RefineSummary& match = output.summary.match();

    Outcome outcome;
    outcome.json = CountsJson(output.summary);
    const v1::Way way = output.summary.way();
    outcome.text = fmt::format("wrote {}: {}{}\n", Printable(out_), CountsText(outcome.json),
                               WayText(output.summary));
    if (way != v1::WAY_UNSPECIFIED) outcome.json["way"] = EnumName(*v1::Way_descriptor(), way);
    if (!output.summary.bones().empty()) outcome.json["bones"] = ToJson(output.summary)["bones"];
    std::vector<OutputFile> files = ShapeFiles(output.shapes);
    std::ranges::move(PlaceFiles(std::move(output.files), out_), std::back_inserter(files));
    for (const OutputFile& file : files) outcome.json["files"].push_back(file.path);
    SM_RETURN_IF_ERROR(landmarks_.AddOutput(match, pair_.base(), files));
    if (!preview_.empty()) files.push_back({preview_, std::move(output.preview)});
    SM_RETURN_IF_ERROR(Write(files, job.inputs));

    outcome.json["notes"] = outcome.warnings = output.notes.lines();
    for (const size_t side : {kSource, kTarget})
      outcome.json[fmt::format("{}_hull_vertices", kSideNames[side])] = output.hull_vertices[side];
    if (match.has_margin()) outcome.json["margin"] = match.margin();
    const Json summary = ToJson(match);
    for (const char* key : {"source_glue", "target_glue", "warnings"})
      outcome.json[key] = summary[key];
    method_.ReportWarnings(match, outcome);
    return outcome;
  }

 private:
  StatusOr<v1::TransferSpec> Spec() const {
    v1::TransferSpec spec;
    spec.mutable_source()->set_name(pair_.paths()[kSource]);
    spec.mutable_target()->set_name(pair_.paths()[kTarget]);
    spec.set_out_name(out_);
    *spec.mutable_match() = method_.Request();
    landmarks_.NameIn(*spec.mutable_match());
    pair_.parts().AddTo(spec);
    SM_RETURN_IF_ERROR(carry_.AddTo(spec));
    spec.set_one_based(pair_.base() == 1);
    if (!maps_[kSource].empty()) spec.mutable_map_file()->set_name(maps_[kSource]);
    if (!maps_[kTarget].empty()) spec.mutable_reverse_map_file()->set_name(maps_[kTarget]);
    spec.set_wrap(wrap_);
    spec.set_in_place(in_place_);
    spec.mutable_clothes()->Add(clothes_.begin(), clothes_.end());
    if (!shapes_.empty()) spec.add_shapes()->set_name(shapes_);
    spec.set_return_shapes(!out_shapes_.empty());
    // With no extension, so that no other file has its name.
    if (!preview_.empty()) spec.set_preview_name("preview");
    SM_RETURN_IF_ERROR(OptionsOf(spec, FlagWording()).status());
    return spec;
  }

  std::vector<OutputFile> ShapeFiles(const std::shared_ptr<const ShapeWriter>& shapes) const {
    std::vector<OutputFile> files;
    for (size_t shape = 0; shapes != nullptr && shape < shapes->size(); ++shape) {
      files.push_back({std::filesystem::path(out_shapes_) / shapes->FileName(shape), "",
                       [shapes, shape] { return shapes->Format(shape); }});
    }
    return files;
  }

  Status Write(const std::vector<OutputFile>& files, const std::vector<std::string>& inputs) const {
    std::error_code ignored;  // CheckOutputs says what is wrong
    const bool made_folder =
        !out_shapes_.empty() && std::filesystem::create_directory(out_shapes_, ignored);
    std::vector<std::string> outputs;
    outputs.reserve(files.size());
    for (const OutputFile& file : files) outputs.push_back(file.path);
    Status status = CheckOutputs(outputs, inputs);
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
  std::vector<std::string> clothes_;
  bool wrap_ = false;
  bool in_place_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeTransferCommand() { return std::make_unique<TransferCommand>(); }

}  // namespace smoothmap::cli
