#include <atomic>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "client/cli/batch_item.h"
#include "client/cli/command.h"
#include "client/cli/method_flags.h"
#include "client/io/file.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

constexpr int kReportVersion = 1;

class BatchCommand final : public Command {
 public:
  Help help() const override {
    return {"batch", "Match a list of pairs; run it again to resume",
            "  smoothmap batch pairs.tsv --out-dir maps --server 127.0.0.1:50051 --jobs 8\n"};
  }

  void Declare(Flags& flags) override {
    flags.Add("PAIRS", list_, "Source, target and landmarks a line").Required();
    flags.Add("--out-dir", directory_, "Write the maps here").Shown("DIR").Required();
    flags.Add("--report", report_, "Default report.json in that directory");
    flags.Add("--jobs", jobs_, "Pairs at once; default 4").Within(1, 256);
    flags.Add("--precise", precise_, "Write points on faces, not vertices");
    flags.Add("--one-based", one_based_, "Indices in maps, landmarks and truth count from 1");
    parts_.Declare(flags);
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    Notes notes;
    SM_ASSIGN_OR_RETURN(const std::vector<ListedPair> pairs,
                        ReadPairList(list_, session.inputs(), notes));
    const std::vector<BatchItem> items = PlanBatch(pairs, directory_);
    if (report_.empty()) report_ = std::filesystem::path(directory_) / "report.json";
    SM_RETURN_IF_ERROR(PrepareOutputs(items));
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());

    Outcome outcome;
    outcome.warnings = notes.lines();
    Json& report = outcome.json = {
        {"version", kReportVersion}, {"done", 0}, {"skipped", 0}, {"failed", 0}, {"warned", 0}};
    const auto count = [&](const std::string& key) { report[key] = report[key].get<size_t>() + 1; };
    for (const Json& entry : RunAll(client, items, session)) {
      count(entry["status"]);
      if (!entry.value("warnings", Json()).empty()) count("warned");
      report["pairs"].push_back(entry);
    }
    SM_RETURN_IF_ERROR(WriteFiles({{report_, Dump(report)}}));
    outcome.text =
        fmt::format("{} done, {} skipped, {} failed, {} with warnings; see {}\n",
                    report["done"].dump(), report["skipped"].dump(), report["failed"].dump(),
                    report["warned"].dump(), Printable(report_));
    if (method_.strict() && report["warned"] != 0) outcome.exit_code = ExitCode::kWarnings;
    if (report["failed"] != 0) outcome.exit_code = ExitCode::kSomePairsFailed;
    return outcome;
  }

 private:
  Status PrepareOutputs(const std::vector<BatchItem>& items) const {
    std::error_code ignored;  // CheckOutputs says what is wrong
    std::vector inputs = {list_};
    std::vector outputs = {report_};
    for (const BatchItem& item : items) {
      std::filesystem::create_directories(std::filesystem::path(item.forward_path).parent_path(),
                                          ignored);
      inputs.insert(inputs.end(),
                    {item.pair.source, item.pair.target, item.pair.landmarks, item.pair.truth});
      outputs.insert(outputs.end(), {item.forward_path, item.reverse_path, item.receipt_path});
    }
    return CheckOutputs(outputs, inputs);
  }

  std::vector<Json> RunAll(const Client& client, const std::vector<BatchItem>& items,
                           const Session& session) const {
    BatchSettings settings{method_.Request(), one_based_, parts_};
    settings.parts.AllowUnknownNames();
    settings.request.set_precise(precise_);
    std::vector<Json> entries(items.size());
    std::atomic<size_t> next = 0;
    std::atomic<size_t> finished = 0;
    const auto work = [&] {
      for (size_t i = next++; i < items.size(); i = next++) {
        const Json& entry = entries[i] = items[i].Run(client, settings, session.inputs());
        const bool failed = entry.contains("error");
        const std::string line =
            fmt::format("[{}/{}] line {}: {}{}", ++finished, items.size(), items[i].pair.line,
                        entry["status"].get<std::string>(),
                        failed ? ": " + entry["error"]["message"].get<std::string>() : "");
        if (failed || !session.quiet()) std::fprintf(stderr, "%s\n", Printable(line).c_str());
      }
    };
    std::vector<std::jthread> workers(std::min<size_t>(jobs_.value_or(4), items.size()));
    for (std::jthread& worker : workers) worker = std::jthread(work);
    workers.clear();
    return entries;
  }

  std::string list_;
  std::string directory_;
  std::string report_;
  std::optional<uint32_t> jobs_;
  bool precise_ = false;
  bool one_based_ = false;
  PartFlags parts_;
  MethodFlags method_;
};

}  // namespace

std::unique_ptr<Command> MakeBatchCommand() { return std::make_unique<BatchCommand>(); }

}  // namespace smoothmap::cli
