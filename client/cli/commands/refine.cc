#include "asset/image/png.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "client/cli/progress_display.h"
#include "client/io/file.h"
#include "core/base/limits.h"
#include "transfer/preview/preview.h"

namespace smoothmap::cli {
namespace {

std::string FormatConfidence(const std::vector<float>& confidence) {
  std::string text;
  for (const float value : confidence) text += fmt::format("{:.3f}\n", value);
  return text;
}

class RefineCommand final : public Command {
 public:
  Help help() const override {
    return {
        "refine", "Match two meshes",
        "  smoothmap refine gorilla.off man.off --out map.txt --out-landmarks found.txt\n"
        "  smoothmap refine gorilla.off man.off --landmarks five.txt --out map.txt\n"
        "  smoothmap refine arm.ply man.off --landmarks five.txt --partial source --out map.txt\n"
        "  smoothmap refine a.obj b.ply --init rough.txt --method rhm --out map.txt\n"
        "  smoothmap refine a.obj b.ply --landmarks five.txt --precise --strict --out map.txt\n"};
  }

  void Declare(Flags& flags) override {
    pair_.Declare(flags);
    landmarks_.Declare(flags);
    landmarks_.DeclareOutput(flags);
    for (Flag flag :
         {flags.Add("--init", initial_[kSource], "A map to start from"),
          flags.Add("--init-reverse", initial_[kTarget], "A reverse map to start from")}) {
      landmarks_.Exclude(flag);
    }
    flags.Add("--out", out_[kSource], "Write the map from SOURCE to TARGET").Required();
    flags.Add("--out-reverse", out_[kTarget], "Write the map from TARGET to SOURCE");
    flags
        .Add("--runner-ups", runner_ups_,
             "Also write the auto start's next best maps, as OUT.2, OUT.3...")
        .Within(0, kMaxRunnerUps);
    flags.Add("--precise", precise_, "Write points on faces, not vertices");
    flags.Add("--confidence", confidence_[kSource], "Write 0 to 1 for each vertex of SOURCE");
    flags.Add("--confidence-reverse", confidence_[kTarget], "The same for TARGET");
    flags.Add("--preview", preview_, "Write a picture of the map").Shown("PNG");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    std::vector<std::string> inputs = landmarks_.paths();
    inputs.insert(inputs.end(), pair_.paths().begin(), pair_.paths().end());
    std::vector outputs = {confidence_[kSource],  confidence_[kTarget], preview_,
                           landmarks_.out_path(), MatchedPath(kSource), MatchedPath(kTarget)};
    for (size_t rank = 0; rank <= runner_ups_.value_or(0); ++rank)
      outputs.insert(outputs.end(), {MapPath(kSource, rank), MapPath(kTarget, rank)});
    SM_RETURN_IF_ERROR(CheckOutputs(outputs, inputs));
    SM_RETURN_IF_ERROR(pair_.Load(session.inputs()));
    SM_ASSIGN_OR_RETURN(const v1::RefineMapRequest request, Request());
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    SM_ASSIGN_OR_RETURN(const RefineResult result,
                        pair_.Refine(client, request, ProgressDisplay(session.quiet()).Callback()));
    std::vector<OutputFile> files = Files(result);
    SM_RETURN_IF_ERROR(landmarks_.AddOutput(result.summary, pair_.base(), files));
    if (!preview_.empty()) {
      SM_ASSIGN_OR_RETURN(const Correspondence link, pair_.Link(session, result));
      files.push_back({preview_, FormatPng(DrawMap(link, LandmarksOf(request),
                                                   ConfidenceHeat({result.forward_confidence,
                                                                   result.reverse_confidence})))});
    }
    SM_RETURN_IF_ERROR(WriteFiles(files));

    const v1::RefineSummary& summary = result.summary;
    const auto how = [](size_t hull_vertices, int glue) {
      return std::string(hull_vertices > 0 ? " (through a hull)" : "") +
             (glue > 0 ? " (opened where fused)" : "");
    };
    Outcome outcome;
    outcome.json = ToJson(summary);
    outcome.json["notes"] = outcome.warnings = pair_.notes().lines();
    outcome.text = fmt::format("matched {} vertices{} to {}{} by {} in {:.2f} s\n",
                               pair_.source().vertex_count(),
                               how(summary.source_hull_vertices(), summary.source_glue_size()),
                               pair_.target().vertex_count(),
                               how(summary.target_hull_vertices(), summary.target_glue_size()),
                               request.fit().partial() != v1::PARTIAL_UNSPECIFIED
                                   ? "a partial fit"
                                   : EnumName(*v1::Method_descriptor(), summary.options().method()),
                               summary.elapsed_seconds());
    method_.ReportWarnings(summary, outcome);
    return outcome;
  }

 private:
  StatusOr<v1::RefineMapRequest> Request() {
    v1::RefineMapRequest request = method_.Request();
    request.set_runner_up_count(runner_ups_.value_or(0));
    request.set_precise(precise_);
    request.set_return_confidence(!confidence_[kSource].empty() || !confidence_[kTarget].empty() ||
                                  !preview_.empty());
    landmarks_.NameIn(request);
    SM_RETURN_IF_ERROR(pair_.ReadMarks(request));
    if (!initial_[kSource].empty() || !initial_[kTarget].empty()) {
      SM_ASSIGN_OR_RETURN(*request.mutable_initial_maps(), pair_.ReadMaps(initial_));
    }
    return request;
  }

  std::string MapPath(size_t side, size_t rank) const {
    return rank == 0 ? out_[side] : PathBeside(out_[side], std::to_string(rank + 1));
  }

  // Empty unless some vertices may be left without a match.
  std::string MatchedPath(size_t side) const {
    const bool wanted = landmarks_.has_mask() || MayLeaveUnmatched(method_.Request().fit());
    return wanted ? PathBeside(out_[side], "matched") : "";
  }

  std::vector<OutputFile> Files(const RefineResult& result) const {
    std::vector<OutputFile> files;
    for (const size_t side : {kSource, kTarget}) {
      const bool forward = side == kSource;
      for (size_t rank = 0; rank <= result.runner_ups.size() && !out_[side].empty(); ++rank) {
        const v1::MapPair& maps = rank == 0 ? result.maps : result.runner_ups[rank - 1];
        files.push_back(
            {MapPath(side, rank),
             FormatMap(ToPointMap(forward ? maps.forward() : maps.reverse()), pair_.base())});
      }
      if (!MatchedPath(side).empty())
        files.push_back({MatchedPath(side),
                         FormatMatched(forward ? result.forward_matched : result.reverse_matched)});
      if (!confidence_[side].empty()) {
        files.push_back({confidence_[side], FormatConfidence(forward ? result.forward_confidence
                                                                     : result.reverse_confidence)});
      }
    }
    return files;
  }

  PairFiles pair_;
  MethodFlags method_;
  LandmarkFlags landmarks_;
  Both<std::string> initial_;
  Both<std::string> out_;
  Both<std::string> confidence_;
  std::string preview_;
  std::optional<uint32_t> runner_ups_;
  bool precise_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeRefineCommand() { return std::make_unique<RefineCommand>(); }

}  // namespace smoothmap::cli
