#include "client/cli/batch/maps.h"

#include "client/cli/pair_files.h"
#include "client/io/file.h"
#include "core/base/sha256.h"
#include "core/surface/mesh/mesh_id.h"

namespace smoothmap::cli {
namespace {

constexpr int kReceiptVersion = 1;

struct MapPaths {
  explicit MapPaths(const std::string& base)
      : forward(base + ".forward.txt"),
        reverse(base + ".reverse.txt"),
        receipt(base + ".receipt.json"),
        matched{PathBeside(forward, "matched"), PathBeside(reverse, "matched")} {}

  std::string forward;
  std::string reverse;
  std::string receipt;
  Both<std::string> matched;  // which vertices of a partial match have one
};

// The result of an earlier run, if it was of these inputs and its maps are untouched.
std::optional<Json> EarlierResult(const MapPaths& paths, const std::string& inputs) {
  Json receipt = Json::parse(ReadFile(paths.receipt).value_or(""), nullptr, false);
  const bool holds =
      receipt.is_object() && receipt["version"] == kReceiptVersion && receipt["inputs"] == inputs &&
      receipt["forward"] == DigestOfFile(paths.forward) &&
      receipt["reverse"] == DigestOfFile(paths.reverse) && receipt["result"].is_object();
  const Both<std::string>& matched = paths.matched;
  if (holds && receipt.contains("matched") &&
      receipt["matched"] != DigestOfFile(matched[kSource]) + DigestOfFile(matched[kTarget]))
    return std::nullopt;
  return holds ? std::optional(receipt["result"]) : std::nullopt;
}

StatusOr<Json> MatchListedPair(const ListedPair& pair, const MapPaths& paths, const Client& client,
                               const MapWork::Settings& settings, const InputFiles& input_files) {
  auto [request, one_based, parts] = settings;
  request.set_source_hull(parts.hull(kSource));  // for the receipt
  request.set_target_hull(parts.hull(kTarget));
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
  if (std::optional<Json> earlier = EarlierResult(paths, inputs)) {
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
  std::vector<OutputFile> written = {{paths.forward, forward}, {paths.reverse, reverse}};
  if (MayLeaveUnmatched(request.fit())) {
    const Both<std::string> matched = {FormatMatched(refined.forward_matched),
                                       FormatMatched(refined.reverse_matched)};
    receipt["matched"] = Sha256({matched[kSource]}) + Sha256({matched[kTarget]});
    for (const size_t side : {kSource, kTarget})
      written.push_back({paths.matched[side], matched[side]});
  }
  written.push_back({paths.receipt, Dump(receipt)});
  SM_RETURN_IF_ERROR(WriteFiles(written));
  return result;
}

}  // namespace

std::vector<std::string> MapWork::OutputsOf(const BatchItem& item) const {
  const MapPaths paths(item.base);
  return {paths.forward, paths.reverse, paths.receipt};
}

StatusOr<Json> MapWork::Run(const BatchItem& item) const {
  const MapPaths paths(item.base);
  SM_ASSIGN_OR_RETURN(const Json result,
                      MatchListedPair(item.pair, paths, client_, settings_, inputs_));
  Json entry = {{"forward", paths.forward}, {"reverse", paths.reverse}};
  entry.update(result);
  return entry;
}

}  // namespace smoothmap::cli
