#include "client/cli/batch_item.h"

#include <filesystem>
#include <map>

#include "client/cli/exit_code.h"
#include "client/cli/pair_files.h"
#include "client/io/file.h"
#include "core/base/sha256.h"
#include "core/surface/mesh/mesh_id.h"

namespace smoothmap::cli {
namespace {

constexpr int kReceiptVersion = 1;

std::string DigestOfFile(const std::string& path) {
  const StatusOr<std::string> bytes = ReadFile(path);
  return bytes.ok() ? Sha256({*bytes}) : "";
}

// Which vertices of a partial match have one, both ways.
Both<std::string> MatchedPaths(const BatchItem& item) {
  return {PathBeside(item.forward_path, "matched"), PathBeside(item.reverse_path, "matched")};
}

// The result of an earlier run, if it was of these inputs and its maps are untouched.
std::optional<Json> EarlierResult(const BatchItem& item, const std::string& inputs) {
  Json receipt = Json::parse(ReadFile(item.receipt_path).value_or(""), nullptr, false);
  const bool holds =
      receipt.is_object() && receipt["version"] == kReceiptVersion && receipt["inputs"] == inputs &&
      receipt["forward"] == DigestOfFile(item.forward_path) &&
      receipt["reverse"] == DigestOfFile(item.reverse_path) && receipt["result"].is_object();
  const Both<std::string> matched = MatchedPaths(item);
  if (holds && receipt.contains("matched") &&
      receipt["matched"] != DigestOfFile(matched[kSource]) + DigestOfFile(matched[kTarget]))
    return std::nullopt;
  return holds ? std::optional(receipt["result"]) : std::nullopt;
}

StatusOr<Json> MatchListedPair(const BatchItem& item, const Client& client,
                               const BatchSettings& settings, const InputFiles& input_files) {
  auto [request, one_based, parts] = settings;
  request.set_source_hull(parts.hull(kSource));  // for the receipt
  request.set_target_hull(parts.hull(kTarget));
  const ListedPair& pair = item.pair;
  PairFiles files({pair.source, pair.target}, one_based, parts);
  SM_RETURN_IF_ERROR(files.Load(input_files));
  if (!pair.landmarks.empty()) SM_RETURN_IF_ERROR(files.ReadLandmarks(pair.landmarks, request));
  v1::EvaluateMapRequest evaluation;
  if (!pair.truth.empty()) {
    SM_ASSIGN_OR_RETURN(*evaluation.mutable_truth(), files.ReadTruth(pair.truth));
  }
  v1::RefineMapRequest unnamed = request;  // names change no map
  unnamed.clear_landmark_names();
  const std::string inputs =
      Sha256({MeshId(files.source()), MeshId(files.target()), one_based ? "1" : "0",
              Sha256({unnamed.SerializeAsString()}), evaluation.SerializeAsString()});
  if (std::optional<Json> earlier = EarlierResult(item, inputs)) {
    (*earlier)["status"] = "skipped";
    return *earlier;
  }

  SM_ASSIGN_OR_RETURN(const RefineResult refined, files.Refine(client, request));
  Json result = {{"status", "done"},
                 {"seconds", refined.summary.elapsed_seconds()},
                 {"warnings", ToJson(refined.summary)["warnings"]}};
  if (!pair.truth.empty()) {
    *evaluation.mutable_maps() = refined.maps;
    SM_ASSIGN_OR_RETURN(const EvaluateResult evaluated, files.Evaluate(client, evaluation));
    result["metrics"] = ToJson(evaluated.summary.mean());
    result["metrics"].erase("error_curve");
  }
  const std::string forward = FormatMap(ToPointMap(refined.maps.forward()), files.base());
  const std::string reverse = FormatMap(ToPointMap(refined.maps.reverse()), files.base());
  Json receipt = {{"version", kReceiptVersion},
                  {"inputs", inputs},
                  {"forward", Sha256({forward})},
                  {"reverse", Sha256({reverse})},
                  {"result", result}};
  std::vector<OutputFile> written = {{item.forward_path, forward}, {item.reverse_path, reverse}};
  if (MayLeaveUnmatched(request.fit())) {
    const Both<std::string> matched = {FormatMatched(refined.forward_matched),
                                       FormatMatched(refined.reverse_matched)};
    receipt["matched"] = Sha256({matched[kSource]}) + Sha256({matched[kTarget]});
    for (const size_t side : {kSource, kTarget})
      written.push_back({MatchedPaths(item)[side], matched[side]});
  }
  written.push_back({item.receipt_path, Dump(receipt)});
  SM_RETURN_IF_ERROR(WriteFiles(written));
  return result;
}

}  // namespace

Json BatchItem::Run(const Client& client, const BatchSettings& settings,
                    const InputFiles& inputs) const {
  Json entry = {{"line", pair.line}, {"source", pair.source}, {"target", pair.target}};
  const StatusOr<Json> result =
      Guarded([&] { return MatchListedPair(*this, client, settings, inputs); });
  if (result.ok()) {
    entry.update({{"forward", forward_path}, {"reverse", reverse_path}});
    entry.update(*result);
  } else {
    entry.update({{"status", "failed"}, {"error", ErrorJson(result.status())}});
  }
  return entry;
}

std::vector<BatchItem> PlanBatch(const std::vector<ListedPair>& pairs,
                                 const std::string& directory) {
  namespace fs = std::filesystem;
  const auto plain_name = [](const ListedPair& pair) {
    return fs::path(pair.source).stem().string() + "-" + fs::path(pair.target).stem().string();
  };
  std::map<std::string, size_t> uses;
  for (const ListedPair& pair : pairs) ++uses[plain_name(pair)];
  std::vector<BatchItem> items;
  for (const ListedPair& pair : pairs) {
    std::string name = pair.out.empty() ? plain_name(pair) : pair.out;
    if (pair.out.empty() && uses[name] > 1) name += fmt::format("-line{}", pair.line);
    const std::string base = fs::path(directory) / name;
    items.push_back({pair, base + ".forward.txt", base + ".reverse.txt", base + ".receipt.json"});
  }
  return items;
}

}  // namespace smoothmap::cli
