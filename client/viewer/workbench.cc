#include "client/viewer/workbench.h"

#include <filesystem>

#include "client/cli/carry_flags.h"
#include "client/cli/command_host.h"
#include "transfer/job/job.h"

namespace smoothmap::cli {

std::string Workbench::Meshes() {
  Json header = {{"notes", setup_.pair.notes().lines()},
                 {"base", setup_.pair.base()},
                 {"landmarks", Json::array()}};
  for (const std::string& path : setup_.pair.paths())
    header["names"].push_back(Printable(std::filesystem::path(path).filename().string()));
  for (size_t l = 0; l < setup_.landmarks.pairs.size(); ++l) {
    const auto& [source, target] = setup_.landmarks.pairs[l];
    header["landmarks"].push_back(
        {{"name", setup_.landmarks.names[l]}, {"source", source}, {"target", target}});
  }
  return shown_.MeshPacket(header);
}

StatusOr<Landmarks> Workbench::LandmarksIn(const std::string& json) const {
  SM_ASSIGN_OR_RETURN(const auto list, ParseJson(json));
  if (!list.is_array() || list.size() > kMaxLandmarks)
    return InvalidArgument("the landmarks must be a list of at most {}", kMaxLandmarks);
  Landmarks landmarks;
  for (const auto& item : list) {
    VertexPair pair{};
    for (const size_t side : {kSource, kTarget}) {
      const size_t count = setup_.pair.meshes()[side].vertex_count();
      pair[side] = IndexOrNone(Member(item, kSideNames[side]), count);
      if (pair[side] == kNone)
        return InvalidArgument("landmark {}: its {} must be a vertex below {}",
                               landmarks.pairs.size() + 1, kSideNames[side], count);
    }
    landmarks.Add(pair, TextOr(Member(item, "name")));
  }
  return landmarks;
}

StatusOr<v1::RefineMapRequest> Workbench::Request(const std::string& landmarks) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  v1::RefineMapRequest request = setup_.spec.match();
  if (!given.pairs.empty()) SetLandmarks(given, request);
  return request;
}

StatusOr<std::string> Workbench::Match(const std::string& landmarks) {
  SM_ASSIGN_OR_RETURN(v1::RefineMapRequest request, Request(landmarks));
  request.set_precise(true);
  request.set_return_confidence(true);
  const size_t own = ++matches_;
  SM_ASSIGN_OR_RETURN(const RefineResult result,
                      setup_.pair.Refine(client_, request, [&](const v1::Progress& /*progress*/) {
                        return matches_ == own && !closed_;
                      }));
  return shown_.MapPacket(result);
}

StatusOr<std::string> Workbench::LandmarkFile(const std::string& landmarks) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  return Packet({{"name", "landmarks.txt"}, {"notes", Json::array()}},
                {FormatLandmarks(given, setup_.pair.base())});
}

StatusOr<std::string> Workbench::TransferFile(const std::string& landmarks, bool wrap) const {
  const std::filesystem::path kept = setup_.pair.paths()[wrap ? kSource : kTarget];
  v1::TransferSpec spec = setup_.spec;
  SM_ASSIGN_OR_RETURN(*spec.mutable_match(), Request(landmarks));
  spec.set_out_name(PlainWord(kept.stem().string()) + (wrap ? "_wrapped.glb" : "_transferred.glb"));
  spec.set_wrap(wrap);
  if (wrap) {
    spec.clear_bake();
    spec.clear_bake_size();
  }

  CommandHost host(
      session_, [this](const v1::Progress& /*progress*/) { return !closed_; },
      [this] { return closed_.load(); });
  const auto& [source, target] = setup_.models;
  SM_ASSIGN_OR_RETURN(const TransferOutput output,
                      RunTransfer(spec, {{source.file(), target.file()}}, host, FlagWording()));
  std::vector<std::string> notes;
  for (const v1::Warning& warning : output.summary.match().warnings())
    notes.push_back(warning.message());
  // The page has shown the notes on reading since it opened.
  std::ranges::copy_if(output.notes.lines(), std::back_inserter(notes), [&](const auto& note) {
    return std::ranges::count(setup_.pair.notes().lines(), note) == 0;
  });
  return Packet({{"name", spec.out_name()}, {"notes", notes}}, {output.files.back().content});
}

}  // namespace smoothmap::cli
