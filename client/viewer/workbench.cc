#include "client/viewer/workbench.h"

#include <filesystem>

#include "asset/formats/writing.h"
#include "client/viewer/packets.h"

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
  return MeshPacket(header, setup_.pair.meshes());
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

StatusOr<v1::RefineMapRequest> Workbench::Request(const std::string& landmarks, bool fits) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  v1::RefineMapRequest request = setup_.request;
  if (fits) request.mutable_fit();
  if (!given.pairs.empty()) SetLandmarks(given, request);
  return request;
}

StatusOr<std::string> Workbench::Match(const std::string& landmarks) {
  SM_ASSIGN_OR_RETURN(v1::RefineMapRequest request, Request(landmarks, false));
  request.set_precise(true);
  request.set_return_confidence(true);
  const size_t own = ++matches_;
  SM_ASSIGN_OR_RETURN(const RefineResult result,
                      setup_.pair.Refine(client_, request, [&](const v1::Progress& /*progress*/) {
                        return matches_ == own && !closed_;
                      }));
  return MapPacket(result, setup_.pair.meshes());
}

StatusOr<std::string> Workbench::LandmarkFile(const std::string& landmarks) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  return Packet({{"name", "landmarks.txt"}, {"notes", Json::array()}},
                {FormatLandmarks(given, setup_.pair.base())});
}

StatusOr<std::string> Workbench::TransferFile(const std::string& landmarks, bool wrap) const {
  const PairFiles& pair = setup_.pair;
  TransferOptions options = setup_.transfer;
  options.wrap = wrap;
  options.bake = options.bake && !wrap;
  Both<Asset> assets = setup_.assets;
  SM_RETURN_IF_ERROR(pair.NamingFiles(CheckTransfer(assets[kSource], assets[kTarget], options)));
  SM_ASSIGN_OR_RETURN(v1::RefineMapRequest request, Request(landmarks, setup_.transfer_fits));
  AskForTransfer(wrap, false, request);
  SM_ASSIGN_OR_RETURN(
      const RefineResult found,
      pair.Refine(client_, request, [this](const v1::Progress& /*progress*/) { return !closed_; }));
  SM_ASSIGN_OR_RETURN(const Correspondence link, pair.Link(found));
  Notes notes;
  for (const v1::Warning& warning : found.summary.warnings()) notes.Add("{}", warning.message());
  StatusOr<Asset> result = Transfer(link, assets[kSource], assets[kTarget], options, notes);
  SM_RETURN_IF_ERROR(pair.NamingFiles(result.status()));
  const std::string name =
      PlainWord(std::filesystem::path(pair.paths()[wrap ? kSource : kTarget]).stem().string()) +
      (wrap ? "_wrapped.glb" : "_transferred.glb");
  SM_ASSIGN_OR_RETURN(const std::vector<NamedFile> files,
                      FormatAsset(*std::move(result), name, notes));
  return Packet({{"name", name}, {"notes", notes.lines()}}, {files.back().content});
}

}  // namespace smoothmap::cli
