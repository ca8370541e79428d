#include <absl/strings/str_split.h>

#include <algorithm>
#include <cstdio>

#include "client/cli/command.h"
#include "client/cli/method_flags.h"
#include "client/cli/pair_files.h"
#include "client/tables/pair_list.h"
#include "core/base/text.h"
#include "core/solve/options/options.h"

namespace smoothmap::cli {
namespace {

constexpr std::array kTableColumns = {"accuracy", "bijectivity", "smoothness", "coverage",
                                      "seconds"};

// One row of the table: a method and its start, on one suite.
struct TableRow {
  std::string suite;
  std::string label;
  v1::RefineOptions options;
  std::array<double, kTableColumns.size()> sums{};
  size_t pairs = 0;
  size_t warned = 0;
};

// The seconds of the work that a cache cannot keep.
double SolvingSeconds(const v1::RefineSummary& summary) {
  double seconds = 0;
  for (const v1::StageTime& time : summary.stage_times()) {
    if (time.stage() != v1::STAGE_QUEUE && time.stage() != v1::STAGE_PREPARE)
      seconds += time.seconds();
  }
  return seconds;
}

Outcome TableOutcome(const std::vector<TableRow>& rows) {
  Outcome outcome;
  outcome.json = {{"rows", Json::array()}};
  outcome.text =
      "| suite | method | accuracy | bijectivity | smoothness | coverage | seconds | warned |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- |\n";
  for (const TableRow& row : rows) {
    Json json = {
        {"suite", row.suite}, {"method", row.label}, {"pairs", row.pairs}, {"warned", row.warned}};
    outcome.text += fmt::format("| {} | {} |", Printable(row.suite), row.label);
    for (size_t c = 0; c < kTableColumns.size(); ++c) {
      const double mean = row.sums[c] / static_cast<double>(row.pairs);
      json[kTableColumns[c]] = mean;
      outcome.text += fmt::format(" {:.2f} |", mean);
    }
    outcome.text += fmt::format(" {}/{} |\n", row.warned, row.pairs);
    outcome.json["rows"].push_back(std::move(json));
  }
  return outcome;
}

class BenchmarkCommand final : public Command {
 public:
  Help help() const override {
    return {
        "benchmark", "Compare methods on pairs with true matches",
        "  smoothmap benchmark pairs.tsv\n"
        "  smoothmap benchmark pairs.tsv --suite faust --methods rhm,rhm:spectral,zoomout:wks\n"};
  }

  void Declare(Flags& flags) override {
    flags.Add("PAIRS", list_, "Suite, source, target, landmarks and truth a line").Required();
    flags.Add("--suite", suites_, "Only these suites").Shown("A,B");
    flags.Add("--methods", methods_, "Each METHOD or METHOD:START; default all methods")
        .Shown("A,B");
    flags.Add("--precise", precise_, "Measure precise maps");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    Notes notes;
    SM_ASSIGN_OR_RETURN(const std::vector<TableRow> blank_rows, BlankRows());
    SM_ASSIGN_OR_RETURN(const std::vector<ListedPair> pairs, ChosenPairs(session.inputs(), notes));
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    std::vector<TableRow> rows;
    for (const ListedPair& pair : pairs) {
      if (!session.quiet()) {
        std::fprintf(stderr, "%s\n", Printable(pair.source + " to " + pair.target).c_str());
      }
      const size_t first = std::ranges::find(rows, pair.suite, &TableRow::suite) - rows.begin();
      if (first == rows.size()) {
        for (const TableRow& blank : blank_rows) rows.emplace_back(blank).suite = pair.suite;
      }
      SM_RETURN_IF_ERROR(Measure(client, session.inputs(), pair,
                                 std::span(rows).subspan(first, blank_rows.size())));
    }
    Outcome outcome = TableOutcome(rows);
    outcome.warnings = notes.lines();
    if (method_.strict() && std::ranges::any_of(rows, &TableRow::warned))
      outcome.exit_code = ExitCode::kWarnings;
    return outcome;
  }

 private:
  StatusOr<std::vector<TableRow>> BlankRows() const {
    const v1::RefineOptions common = method_.Request().options();
    std::vector<std::string> labels(kMethodNames.begin(), kMethodNames.end());
    if (common.method() != v1::METHOD_UNSPECIFIED)
      labels = {EnumName(*v1::Method_descriptor(), common.method())};
    if (!methods_.empty()) labels = absl::StrSplit(methods_, ',');
    std::vector<TableRow> rows;
    for (const std::string& label : labels) {
      const std::pair<std::string, std::string> names =
          absl::StrSplit(label, absl::MaxSplits(':', 1));
      TableRow& row = rows.emplace_back(TableRow{"", label, common});
      row.options.set_method(MethodNamed(names.first));
      if (!names.second.empty()) row.options.set_start(StartNamed(names.second));
      if (row.options.method() == v1::METHOD_UNSPECIFIED ||
          (!names.second.empty() && row.options.start() == v1::START_UNSPECIFIED)) {
        return UsageError(
            fmt::format("--methods: {} is no METHOD or METHOD:START; see --help", Quoted(label)));
      }
    }
    return rows;
  }

  StatusOr<std::vector<ListedPair>> ChosenPairs(const InputFiles& inputs, Notes& notes) const {
    SM_ASSIGN_OR_RETURN(std::vector<ListedPair> pairs, ReadPairList(list_, inputs, notes));
    if (!suites_.empty()) {
      const std::vector<std::string> suites = absl::StrSplit(suites_, ',');
      for (const std::string& suite : suites) {
        if (std::ranges::count(pairs, suite, &ListedPair::suite) > 0) continue;
        return InvalidArgument("{} has no suite named {}", Printable(list_), Quoted(suite));
      }
      std::erase_if(pairs, [&](const ListedPair& pair) {
        return std::ranges::count(suites, pair.suite) == 0;
      });
    }
    for (const ListedPair& pair : pairs) {
      if (pair.truth.empty())
        return InvalidArgument("{}: line {}: there is no truth column", Printable(list_),
                               pair.line);
    }
    return pairs;
  }

  Status Measure(const Client& client, const InputFiles& inputs, const ListedPair& pair,
                 std::span<TableRow> rows) const {
    PairFiles files({pair.source, pair.target}, false);
    SM_RETURN_IF_ERROR(files.Load(inputs));
    v1::EvaluateMapRequest evaluation;
    SM_ASSIGN_OR_RETURN(*evaluation.mutable_truth(), files.ReadTruth(pair.truth));
    for (TableRow& row : rows) {
      v1::RefineMapRequest request = method_.Request();
      *request.mutable_options() = row.options;
      request.set_precise(precise_);
      const v1::Start start = row.options.start();
      if (!pair.landmarks.empty() && start <= v1::START_SPECTRAL) {
        SM_RETURN_IF_ERROR(files.ReadLandmarks(pair.landmarks, request));
      }
      SM_ASSIGN_OR_RETURN(const RefineResult refined, files.Refine(client, request));
      *evaluation.mutable_maps() = refined.maps;
      SM_ASSIGN_OR_RETURN(const EvaluateResult evaluated, files.Evaluate(client, evaluation));
      const v1::Metrics& mean = evaluated.summary.mean();
      const std::array values = {mean.accuracy(), mean.bijectivity(), mean.smoothness(),
                                 mean.coverage(), SolvingSeconds(refined.summary)};
      for (size_t c = 0; c < values.size(); ++c) row.sums[c] += values[c];
      ++row.pairs;
      row.warned += refined.summary.warnings_size() > 0 ? 1 : 0;
    }
    return OkStatus();
  }

  std::string list_;
  std::string suites_;
  std::string methods_;
  bool precise_ = false;
  MethodFlags method_;
};

}  // namespace

std::unique_ptr<Command> MakeBenchmarkCommand() { return std::make_unique<BenchmarkCommand>(); }

}  // namespace smoothmap::cli
