#include "client/viewer/workbench.h"

#include <filesystem>

#include "client/cli/carry_flags.h"
#include "client/cli/command_host.h"
#include "client/viewer/showing.h"
#include "proto/requests/mark_files.h"

namespace smoothmap::cli {

std::string Workbench::Meshes() const {
  Json header = {
      {"notes", setup_.pair.notes().lines()},
      {"base", setup_.pair.base()},
      {"symmetric", symmetries_[kSource].has_value() || symmetries_[kTarget].has_value()},
      {"landmarks", Json::array()}};
  for (const std::string& path : setup_.pair.paths())
    header["names"].push_back(Printable(std::filesystem::path(path).filename().string()));
  const Landmarks& landmarks = setup_.landmarks;
  for (size_t l = 0; l < landmarks.pairs.size(); ++l) {
    Json& landmark = header["landmarks"].emplace_back(Json{{"name", landmarks.names[l]}});
    for (const size_t side : {kSource, kTarget}) {
      Json& spot = landmark[std::string(kSideNames[side])] = {{"vertex", landmarks.pairs[l][side]}};
      if (!landmarks.places[side].empty()) spot["place"] = PlaceJson(landmarks.places[side][l]);
    }
  }
  return shown_.MeshPacket(header);
}

StatusOr<std::string> Workbench::Source() const {
  SM_ASSIGN_OR_RETURN(Asset asset, ParseModel(setup_.models[kSource].file()));
  const Carry has = KindsOf(asset);
  const bool gives =
      setup_.spec.wrap() || setup_.spec.bake() ||
      std::ranges::any_of(Carry::kKinds, [&](const Carry::Kind& kind) { return has.*kind.member; });
  SM_ASSIGN_OR_RETURN(const std::string glb, FormatForShowing(std::move(asset)));
  return Packet({{"gives", gives}}, {glb});
}

StatusOr<Landmarks> Workbench::LandmarksIn(const std::string& json) const {
  SM_ASSIGN_OR_RETURN(const auto list, ParseJson(json));
  if (!list.is_array() || list.size() > kMaxLandmarks)
    return InvalidArgument("the landmarks must be a list of at most {}", kMaxLandmarks);
  Landmarks landmarks;
  bool has_places = false;
  for (const auto& item : list) {
    VertexPair pair{};
    for (const size_t side : {kSource, kTarget}) {
      const Mesh& mesh = setup_.pair.meshes()[side];
      const auto& spot = Member(item, kSideNames[side]);
      pair[side] = IndexOrNone(Member(spot, "vertex"), mesh.vertex_count());
      if (pair[side] == kNone)
        return InvalidArgument("landmark {}: its {} must have a vertex below {}",
                               landmarks.pairs.size() + 1, kSideNames[side], mesh.vertex_count());
      const double* const own = &mesh.positions[3 * size_t{pair[side]}];
      landmarks.places[side].emplace_back(
          NumbersOr<3>(Member(spot, "place"), {own[0], own[1], own[2]}).data());
      has_places = has_places || spot.contains("place");
    }
    landmarks.Add(pair, TextOr(Member(item, "name")));
  }
  if (!has_places) landmarks.places = {};
  return landmarks;
}

// With the very file that would be saved, so that a command given that makes the same.
StatusOr<v1::RefineMapRequest> Workbench::Request(const std::string& landmarks) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  v1::RefineMapRequest request = setup_.spec.match();
  if (!given.pairs.empty())
    request.mutable_mark_files()->mutable_landmarks()->set_content(FormatLandmarks(given, 0));
  return request;
}

StatusOr<std::string> Workbench::Match(const std::string& landmarks) {
  SM_ASSIGN_OR_RETURN(v1::RefineMapRequest request, Request(landmarks));
  Notes on_encoding;
  SM_RETURN_IF_ERROR(
      ReadMarkFiles({&setup_.pair.source(), &setup_.pair.target()}, request, on_encoding));
  request.set_precise(true);
  request.set_return_confidence(true);
  const size_t own = ++matches_;
  SM_ASSIGN_OR_RETURN(const RefineResult result,
                      setup_.pair.Refine(client_, request, [&](const v1::Progress& /*progress*/) {
                        return matches_ == own && !closed_;
                      }));
  return shown_.MapPacket(result);
}

StatusOr<TransferOutput> Workbench::Transfer(v1::TransferSpec spec, const std::string& landmarks,
                                             const StopCheck& stop) const {
  SM_ASSIGN_OR_RETURN(*spec.mutable_match(), Request(landmarks));
  CommandHost host(
      session_, [&](const v1::Progress& /*progress*/) { return !stop(); }, stop);
  const auto& [source, target] = setup_.models;
  return RunTransfer(spec, {{source.file(), target.file()}}, host, FlagWording());
}

std::vector<std::string> Workbench::NotesOf(const TransferOutput& output) const {
  std::vector<std::string> notes = output.notes.lines();
  std::erase_if(notes, [&](const std::string& note) {
    return std::ranges::count(setup_.pair.notes().lines(), note) > 0;
  });
  return notes;
}

StatusOr<std::string> Workbench::Result(const std::string& landmarks) {
  const size_t own = ++results_;
  SM_ASSIGN_OR_RETURN(const TransferOutput output,
                      Transfer(setup_.spec, landmarks, [&] { return results_ != own || closed_; }));
  const NamedFile& file = output.files.back();
  SM_ASSIGN_OR_RETURN(Asset asset, ParseAsset(file.name, file.content, {}));
  SM_ASSIGN_OR_RETURN(const std::string glb, FormatForShowing(std::move(asset)));
  return Packet(
      {{"warnings", ToJson(output.summary.match())["warnings"]}, {"notes", NotesOf(output)}},
      {glb});
}

StatusOr<std::string> Workbench::Twins(const std::string& landmarks) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  Json spots = Json::object();
  for (const size_t side : {kSource, kTarget}) {
    const std::optional<Symmetry>& symmetry = symmetries_[side];
    if (!symmetry.has_value() || given.places[side].empty()) continue;
    if (const auto twin = symmetry->TwinOf(given.places[side][0]))
      spots[std::string(kSideNames[side])] = {{"vertex", twin->vertex},
                                              {"place", PlaceJson(twin->place)}};
  }
  return Packet(spots, {});
}

StatusOr<std::string> Workbench::LandmarkFile(const std::string& landmarks) const {
  SM_ASSIGN_OR_RETURN(const Landmarks given, LandmarksIn(landmarks));
  return Packet({{"names", {"landmarks.txt"}}, {"notes", Json::array()}},
                {FormatLandmarks(given, setup_.pair.base())});
}

StatusOr<std::string> Workbench::TransferFiles(const std::string& landmarks, bool wrap,
                                               const std::string& extension) const {
  const std::filesystem::path kept = setup_.pair.paths()[wrap ? kSource : kTarget];
  v1::TransferSpec spec = setup_.spec;
  spec.set_out_name(PlainWord(kept.stem().string()) + (wrap ? "_wrapped" : "_transferred") +
                    extension);
  if (wrap) {
    spec.set_wrap(true);
    spec.clear_bake();
    spec.clear_bake_size();
    spec.clear_spare();
    spec.clear_remove_webbing();
  }
  SM_ASSIGN_OR_RETURN(const TransferOutput output,
                      Transfer(std::move(spec), landmarks, [this] { return closed_.load(); }));
  Json header = {{"notes", Json::array()}};
  for (const v1::Warning& warning : output.summary.match().warnings())
    header["notes"].push_back(warning.message());
  for (const std::string& note : NotesOf(output)) header["notes"].push_back(note);
  std::vector<std::string_view> contents;
  for (const NamedFile& file : output.files) {
    header["names"].push_back(file.name);
    contents.emplace_back(file.content);
  }
  return Packet(std::move(header), contents);
}

}  // namespace smoothmap::cli
