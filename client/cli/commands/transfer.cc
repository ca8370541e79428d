#include <absl/strings/str_join.h>

#include "client/cli/carry_flags.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "client/cli/transfer_on_disk.h"
#include "core/base/text.h"
#include "platform/posix/memory.h"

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
    carry_.Declare(flags);
    flags.Add("--shapes", shapes_, "Blend shapes of SOURCE, one OBJ each").Shown("DIR");
    flags.Add("--out-shapes", out_shapes_, "Also write each blend shape as an OBJ").Shown("DIR");
    flags.Add("--preview", preview_, "Write a picture of the result and the map").Shown("PNG");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    SM_ASSIGN_OR_RETURN(v1::TransferSpec spec, Spec());
    TransferOnDisk job{std::move(spec), shapes_, out_shapes_, landmarks_.paths(), session.quiet()};
    job.inputs.insert(job.inputs.end(), {pair_.paths()[kSource], pair_.paths()[kTarget],
                                         maps_[kSource], maps_[kTarget]});
    SM_RETURN_IF_ERROR(CheckOutputs({out_, preview_, landmarks_.out_path()}, job.inputs));
    SM_RETURN_IF_ERROR(CheckOutputFolder(out_shapes_));
    KeepAllFreedMemory();
    SM_ASSIGN_OR_RETURN(TransferOutput output, job.Run(session));
    const v1::RefineSummary& match = output.summary.match();

    std::vector<OutputFile> files = job.Place(output);
    Outcome outcome{TransferJson(output, files),
                    fmt::format("wrote {}: {}{}\n", Printable(out_),
                                CountsText(CountsJson(output.summary)), WayText(output.summary)),
                    output.notes.lines()};
    SM_RETURN_IF_ERROR(landmarks_.AddOutput(match, pair_.base(), files));
    if (!preview_.empty()) files.push_back({preview_, std::move(output.preview)});
    SM_RETURN_IF_ERROR(job.Write(files));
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
    if (!shapes_.empty()) spec.add_shapes()->set_name(shapes_);
    spec.set_return_shapes(!out_shapes_.empty());
    // With no extension, so that no other file has its name.
    if (!preview_.empty()) spec.set_preview_name("preview");
    SM_RETURN_IF_ERROR(OptionsOf(spec, FlagWording()).status());
    return spec;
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
};

}  // namespace

std::unique_ptr<Command> MakeTransferCommand() { return std::make_unique<TransferCommand>(); }

}  // namespace smoothmap::cli
