#include "asset/image/png.h"
#include "client/cli/command.h"
#include "client/cli/pair_files.h"
#include "client/cli/progress_display.h"
#include "client/io/file.h"
#include "transfer/preview/preview.h"

namespace smoothmap::cli {
namespace {

// A row a metric, a column a direction.
std::string MetricsTable(const Json& summary) {
  std::string text = fmt::format("{:<22}", "");
  for (const auto& column : summary.items()) text += fmt::format("{:>10}", column.key());
  text += "\n";
  const Json& mean = summary["mean"];
  for (const auto& row : mean.items()) {
    if (!row.value().is_number()) continue;
    text += fmt::format("{:<22}", row.key());
    for (const Json& column : summary)
      text += fmt::format("{:10.3f}", column[row.key()].get<double>());
    if (const auto sampling = mean.find(row.key() + "_sampling"); sampling != mean.end()) {
      text +=
          fmt::format("  from {} samples, standard error {:.2g}", (*sampling)["samples"].get<int>(),
                      (*sampling)["standard_error"].get<double>());
    }
    text += "\n";
  }
  return text;
}

std::string CurveTable(const v1::Metrics& metrics) {
  std::string text = "\n     error   percent\n";
  for (const v1::CurvePoint& point : metrics.error_curve()) {
    text += fmt::format("{:10.2f}{:10.2f}\n", point.error(), point.percent());
  }
  return text;
}

class EvaluateCommand final : public Command {
 public:
  Help help() const override {
    return {
        "evaluate", "Measure a map",
        "  smoothmap evaluate a.off b.off --map map.txt --reverse back.txt --truth truth.txt\n"
        "  smoothmap evaluate a.off b.off --map map.txt --truth-vts a.vts b.vts --curve --json\n"};
  }

  void Declare(Flags& flags) override {
    pair_.Declare(flags);
    flags.Add("--map", maps_[kSource], "From SOURCE to TARGET, plain or precise").Required();
    flags.Add("--reverse", maps_[kTarget], "From TARGET to SOURCE; needed for bijectivity");
    const Flag truth =
        flags.Add("--truth", truth_, "\"source target\" a line; needed for accuracy");
    flags.Add("--truth-vts", vts_, "The same as two .vts files, SOURCE's first")
        .Takes(2)
        .Excludes(truth);
    flags.Add("--curve", curve_, "Also print the cumulative error curve");
    flags.Add("--errors", errors_, "Write each true pair with its errors");
    flags.Add("--preview", preview_, "Write a picture of the map and its errors").Shown("PNG");
    flags.Add("--samples", samples_, "Estimate distances from N samples; 0 for never");
  }

  StatusOr<Outcome> Run(const Session& session) override {
    if ((curve_ || !errors_.empty()) && truth_.empty() && vts_.empty()) {
      return UsageError("--curve and --errors need --truth or --truth-vts");
    }
    std::vector inputs = {pair_.paths()[kSource], pair_.paths()[kTarget], maps_[kSource],
                          maps_[kTarget], truth_};
    inputs.insert(inputs.end(), vts_.begin(), vts_.end());
    SM_RETURN_IF_ERROR(CheckOutputs({errors_, preview_}, inputs));
    SM_RETURN_IF_ERROR(pair_.Load(session.inputs()));
    SM_ASSIGN_OR_RETURN(const v1::EvaluateMapRequest request, Request());
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    SM_ASSIGN_OR_RETURN(
        const EvaluateResult result,
        pair_.Evaluate(client, request, ProgressDisplay(session.quiet()).Callback()));
    std::vector<OutputFile> files;
    if (!errors_.empty()) files.push_back({errors_, FormatErrors(request.truth(), result)});
    if (!preview_.empty()) {
      RefineResult given;
      given.maps = request.maps();
      SM_ASSIGN_OR_RETURN(const Correspondence link, pair_.Link(session, given));
      const Heat heat =
          request.has_truth()
              ? ErrorHeat(ToPairs(request.truth()), {result.forward_errors, result.reverse_errors})
              : BestHeat(link, {});
      files.push_back({preview_, FormatPng(DrawMap(link, {}, heat))});
    }
    SM_RETURN_IF_ERROR(WriteFiles(files));

    Outcome outcome;
    outcome.json = ToJson(result.summary);
    outcome.json.erase("elapsed_seconds");
    for (Json& direction : outcome.json) {
      if (!curve_) direction.erase("error_curve");
    }
    outcome.text = MetricsTable(outcome.json) + (curve_ ? CurveTable(result.summary.mean()) : "");
    return outcome;
  }

 private:
  StatusOr<v1::EvaluateMapRequest> Request() const {
    v1::EvaluateMapRequest request;
    SM_ASSIGN_OR_RETURN(*request.mutable_maps(), pair_.ReadMaps(maps_));
    if (!truth_.empty()) {
      SM_ASSIGN_OR_RETURN(*request.mutable_truth(), pair_.ReadTruth(truth_));
    } else if (!vts_.empty()) {
      SM_ASSIGN_OR_RETURN(*request.mutable_truth(), pair_.ReadVts({vts_[kSource], vts_[kTarget]}));
    }
    request.set_return_error_curve(curve_);
    request.set_return_vertex_errors(request.has_truth() && !(errors_.empty() && preview_.empty()));
    if (samples_.has_value()) request.set_samples(*samples_);
    return request;
  }

  std::string FormatErrors(const v1::VertexPairs& truth, const EvaluateResult& result) const {
    const bool both = !result.reverse_errors.empty();
    std::string text =
        fmt::format("# source target forward_error{}\n", both ? " reverse_error" : "");
    for (int i = 0; i < truth.source_size(); ++i) {
      text += fmt::format("{} {} {}", truth.source(i) + pair_.base(),
                          truth.target(i) + pair_.base(), result.forward_errors.at(i));
      text += both ? fmt::format(" {}\n", result.reverse_errors.at(i)) : "\n";
    }
    return text;
  }

  PairFiles pair_;
  Both<std::string> maps_;
  std::string truth_;
  std::vector<std::string> vts_;
  std::string errors_;
  std::string preview_;
  bool curve_ = false;
  std::optional<uint32_t> samples_;
};

}  // namespace

std::unique_ptr<Command> MakeEvaluateCommand() { return std::make_unique<EvaluateCommand>(); }

}  // namespace smoothmap::cli
