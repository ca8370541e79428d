#include <atomic>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "client/cli/batch/maps.h"
#include "client/cli/batch/page.h"
#include "client/cli/batch/transfers.h"
#include "client/cli/carry_flags.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

constexpr int kReportVersion = 1;

// A failure is an entry too.
Json EntryOf(const BatchItem& item, const BatchWork& work) {
  const ListedPair& pair = item.pair;
  Json entry = {{"line", pair.line}, {"source", pair.source}, {"target", pair.target}};
  const StatusOr<Json> result = Guarded([&] { return work.Run(item); });
  entry.update(result.ok() ? *result
                           : Json{{"status", "failed"}, {"error", ErrorJson(result.status())}});
  return entry;
}

Json ReportOf(const std::vector<Json>& entries) {
  Json report = {
      {"version", kReportVersion}, {"done", 0}, {"skipped", 0}, {"failed", 0}, {"warned", 0}};
  const auto count = [&](const std::string& key) { report[key] = report[key].get<size_t>() + 1; };
  for (const Json& entry : entries) {
    count(entry["status"]);
    if (!entry.value("warnings", Json()).empty()) count("warned");
    report["pairs"].push_back(entry);
  }
  return report;
}

class BatchCommand final : public Command {
 public:
  Help help() const override {
    return {"batch", "Match or transfer many pairs; run it again to resume",
            "  smoothmap batch --transfer --source hero.glb cast/*.glb --out-dir rigged\n"
            "  smoothmap batch pairs.tsv --transfer --carry skin,animations --format fbx --out-dir "
            "rigged\n"
            "  smoothmap batch pairs.tsv --out-dir maps --server 127.0.0.1:50051 --jobs 8\n"};
  }

  void Declare(Flags& flags) override {
    constexpr auto kFormats = std::to_array<std::string_view>({"glb", "fbx", "vrm", "obj", "ply"});
    flags
        .Add("PAIRS", files_,
             "A list, of source, target and landmarks a line; or with --source, the targets")
        .Required();
    flags.Add("--source", source_, "One source for all");
    flags.Add("--out-dir", directory_, "Write the results here").Shown("DIR").Required();
    flags.Add("--report", report_, "Default report.json in that directory");
    flags.Add("--jobs", jobs_, "Pairs at once; default 4").Within(1, 256);
    const Flag transfer =
        flags.Add("--transfer", transfers_,
                  "Write what transfer does, and a page of it all, in place of maps");
    flags.Add("--precise", precise_, "Write points on faces, not vertices").Excludes(transfer);
    flags.Add("--one-based", one_based_, "Indices in maps, landmarks and truth count from 1");
    parts_.Declare(flags);
    method_.Declare(flags);
    std::vector<Flag> own = carry_.Declare(flags);
    std::ranges::copy(landmarks_.Declare(flags), std::back_inserter(own));
    own.insert(own.end(),
               {flags.Add("--format", format_, "Of the results; default glb").OneOf(kFormats),
                flags.Add("--shapes", shapes_, "Blend shapes of SOURCE, one OBJ each").Shown("DIR"),
                flags
                    .Add("--out-shapes", out_shapes_,
                         "Also write each result's blend shapes, in a folder of its name")
                    .Shown("DIR")});
    for (Flag& flag : own) flag.Needs(transfer).Under("With --transfer");
  }

  StatusOr<Outcome> Run(const Session& session) override {
    Notes notes;
    SM_ASSIGN_OR_RETURN(const std::vector<ListedPair> pairs, Pairs(session, notes));
    const std::vector<BatchItem> items = PlanBatch(pairs, directory_, source_.empty());
    if (report_.empty()) report_ = std::filesystem::path(directory_) / "report.json";
    const std::string page =
        transfers_ ? std::filesystem::path(report_).replace_extension(".html") : "";
    SM_ASSIGN_OR_RETURN(const std::unique_ptr<const BatchWork> work, WorkOn(items, session));
    SM_RETURN_IF_ERROR(PrepareOutputs(items, *work, page));

    Outcome outcome{ReportOf(RunAll(items, *work, session.quiet())), "", notes.lines()};
    const Json& report = outcome.json;
    const std::string summary =
        fmt::format("{} done, {} skipped, {} failed, {} with warnings", report["done"].dump(),
                    report["skipped"].dump(), report["failed"].dump(), report["warned"].dump());
    std::vector<OutputFile> files = {{report_, Dump(report)}};
    if (transfers_) files.push_back({page, FormatBatchPage(report, summary)});
    SM_RETURN_IF_ERROR(WriteFiles(files));
    outcome.text = fmt::format("{}; see {}\n", summary, Printable(files.back().path));
    if (method_.strict() && report["warned"] != 0) outcome.exit_code = ExitCode::kWarnings;
    if (report["failed"] != 0) outcome.exit_code = ExitCode::kSomePairsFailed;
    return outcome;
  }

 private:
  StatusOr<std::vector<ListedPair>> Pairs(const Session& session, Notes& notes) const {
    if (std::ranges::count(files_, "") > 0) return UsageError("PAIRS: the value is empty");
    if (source_.empty()) {
      if (files_.size() == 1) return ReadPairList(files_[0], session.inputs(), notes);
      return UsageError(
          "there must be one list of pairs, or --source before any number of targets");
    }
    std::vector<ListedPair> pairs(files_.size());
    for (size_t i = 0; i < pairs.size(); ++i) {
      pairs[i].line = i + 1;
      pairs[i].source = source_;
      pairs[i].target = files_[i];
    }
    return pairs;
  }

  StatusOr<std::unique_ptr<const BatchWork>> WorkOn(const std::vector<BatchItem>& items,
                                                    const Session& session) const {
    // Also for transfers, since the embedded server must be started before any thread wants it.
    SM_ASSIGN_OR_RETURN(Client client, session.Connect());
    if (!transfers_) {
      MapWork::Settings settings{method_.Request(), one_based_, parts_};
      settings.parts.AllowUnknownNames();
      settings.request.set_precise(precise_);
      return std::make_unique<const MapWork>(std::move(client), std::move(settings),
                                             session.inputs());
    }
    v1::TransferSpec spec;
    spec.set_out_name("result." + format_);
    *spec.mutable_match() = method_.Request();
    landmarks_.NameIn(*spec.mutable_match());
    parts_.AddTo(spec);
    SM_RETURN_IF_ERROR(carry_.AddTo(spec));
    spec.set_one_based(one_based_);
    if (!shapes_.empty()) spec.add_shapes()->set_name(shapes_);
    spec.set_return_shapes(!out_shapes_.empty());
    SM_RETURN_IF_ERROR(OptionsOf(spec, FlagWording()).status());
    auto work = std::make_unique<const TransferWork>(
        session, TransferOnDisk{std::move(spec), shapes_, out_shapes_, landmarks_.paths(), true});
    SM_RETURN_IF_ERROR(work->CheckCompanions(items));
    return work;
  }

  Status PrepareOutputs(const std::vector<BatchItem>& items, const BatchWork& work,
                        const std::string& page) const {
    std::error_code ignored;  // the checks say what is wrong
    std::vector<std::string> inputs = landmarks_.paths();
    inputs.push_back(files_[0]);
    std::vector outputs = {report_, page};
    for (const BatchItem& item : items) {
      std::filesystem::create_directories(std::filesystem::path(item.base).parent_path(), ignored);
      inputs.insert(inputs.end(),
                    {item.pair.source, item.pair.target, item.pair.landmarks, item.pair.truth});
      std::ranges::move(work.OutputsOf(item), std::back_inserter(outputs));
    }
    if (!out_shapes_.empty()) std::filesystem::create_directories(out_shapes_, ignored);
    SM_RETURN_IF_ERROR(CheckOutputFolder(out_shapes_));
    return CheckOutputs(outputs, inputs);
  }

  std::vector<Json> RunAll(const std::vector<BatchItem>& items, const BatchWork& work,
                           bool quiet) const {
    std::vector<Json> entries(items.size());
    std::atomic<size_t> next = 0;
    std::atomic<size_t> finished = 0;
    const auto take_turns = [&] {
      for (size_t i = next++; i < items.size(); i = next++) {
        const Json& entry = entries[i] = EntryOf(items[i], work);
        const bool failed = entry.contains("error");
        const ListedPair& pair = items[i].pair;
        const std::string line =
            fmt::format("[{}/{}] {}: {}{}", ++finished, items.size(),
                        source_.empty() ? fmt::format("line {}", pair.line) : pair.target,
                        entry["status"].get<std::string>(),
                        failed ? ": " + entry["error"]["message"].get<std::string>() : "");
        if (failed || !quiet) std::fprintf(stderr, "%s\n", Printable(line).c_str());
      }
    };
    std::vector<std::jthread> workers(std::min<size_t>(jobs_.value_or(4), items.size()));
    for (std::jthread& worker : workers) worker = std::jthread(take_turns);
    workers.clear();
    return entries;
  }

  std::vector<std::string> files_;
  std::string source_;
  std::string directory_;
  std::string report_;
  std::string format_ = "glb";
  std::string shapes_;
  std::string out_shapes_;
  std::optional<uint32_t> jobs_;
  bool transfers_ = false;
  bool precise_ = false;
  bool one_based_ = false;
  PartFlags parts_;
  MethodFlags method_;
  CarryFlags carry_;
  LandmarkFlags landmarks_;
};

}  // namespace

std::unique_ptr<Command> MakeBatchCommand() { return std::make_unique<BatchCommand>(); }

}  // namespace smoothmap::cli
