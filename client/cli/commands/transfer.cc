#include <absl/strings/str_join.h>

#include <filesystem>

#include "asset/formats/reading.h"
#include "asset/formats/writing.h"
#include "asset/preview/preview.h"
#include "asset/scene/limits.h"
#include "asset/transfer/morphs.h"
#include "asset/transfer/transfer.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "client/cli/progress_display.h"
#include "client/cli/shape_folders.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"
#include "posix/memory.h"

namespace smoothmap::cli {
namespace {

// What the output shows, before any copies for seams.
Json CountsOf(const Asset& asset, const Carry& stored) {
  size_t faces = 0;
  size_t uvs = 0;
  std::set<uint32_t> skins;
  for (const Instance& instance : asset.instances) {
    const Geometry& geometry = asset.GeometryOf(instance);
    faces += geometry.polygons.size();
    if (const Attribute* const first = geometry.Find(UvSetName(0))) uvs += first->rows();
    skins.insert(asset.scene.nodes[instance.node].skin);
  }
  skins.erase(kNone);
  std::set<uint32_t> joints;
  for (const uint32_t skin : skins)
    joints.insert(asset.scene.skins[skin].joints.begin(), asset.scene.skins[skin].joints.end());
  return {{"vertices", asset.mesh.vertex_count()},
          {"faces", faces},
          {"uvs", uvs},
          {"colours", asset.Has(kVertexColours) ? asset.mesh.vertex_count() : 0},
          {"materials", asset.scene.appearance.materials.size()},
          {"joints", stored.skin ? joints.size() : 0},
          {"morph_targets", stored.morphs ? ShownMorphs(asset).size() : 0},
          {"animations", stored.animations ? asset.scene.animations.size() : 0}};
}

std::string CountsText(const Json& counts) {
  std::vector<std::string> parts;
  for (const auto& count : counts.items()) {
    if (count.value() != 0)
      parts.push_back(fmt::format("{} {}", count.key(), count.value().dump()));
  }
  return absl::StrJoin(parts, ", ");
}

class TransferCommand final : public Command {
 public:
  Help help() const override {
    return {
        "transfer",
        "Carry UVs, materials, colours, skin, morph targets and animations over to TARGET",
        "  smoothmap transfer hero.glb scan.ply --out rigged.glb\n"
        "  smoothmap transfer hero.fbx avatar.glb --aligned --carry skin,animations "
        "--out rigged.glb\n"
        "  smoothmap transfer scan.obj game.glb --landmarks five.txt --bake --out painted.glb\n"
        "  smoothmap transfer head.obj scan.ply --landmarks ten.txt --partial target --wrap --out "
        "a.obj\n"
        "  smoothmap transfer hero.obj scan.ply --map map.txt --reverse back.txt --out scan.obj\n"};
  }

  void Declare(Flags& flags) override {
    pair_.Declare(flags);
    landmarks_.Declare(flags);
    for (Flag flag :
         {flags.Add("--map", maps_[kSource], "Use this saved map from SOURCE to TARGET"),
          flags.Add("--reverse", maps_[kTarget], "Use this saved map from TARGET to SOURCE")}) {
      landmarks_.Exclude(flag);
    }
    flags.Add("--out", out_, "Write this mesh: .obj, .ply or .glb").Required();
    flags.Add("--carry", carry_, "Only these of uvs,materials,colours,skin,morphs,animations")
        .Shown("LIST");
    const Flag wrap =
        flags.Add("--wrap", wrap_, "Write SOURCE's own polygons, fitted to TARGET's shape");
    const Flag bake =
        flags.Add("--bake", bake_, "Draw SOURCE's textures into TARGET's own UVs").Excludes(wrap);
    flags.Add("--bake-size", bake_size_, "Pixels a side; default SOURCE's, at least 1024")
        .Within(16, kMaxBakeSide)
        .Needs(bake);
    flags.Add("--no-fit", no_fit_,
              "Do not end the match with a fit; a wrap then puts each vertex at its match");
    flags.Add("--shapes", shapes_, "Blend shapes of SOURCE, one OBJ each").Shown("DIR");
    flags.Add("--out-shapes", out_shapes_, "Also write each blend shape as an OBJ").Shown("DIR");
    flags.Add("--preview", preview_, "Write a picture of the map").Shown("PNG");
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    SM_ASSIGN_OR_RETURN(const TransferOptions options, Options());
    KeepAllFreedMemory();
    inputs_ = landmarks_.paths();
    inputs_.insert(inputs_.end(), {pair_.paths()[kSource], pair_.paths()[kTarget], maps_[kSource],
                                   maps_[kTarget]});
    SM_RETURN_IF_ERROR(CheckOutputs({out_, preview_, landmarks_.out_path()}, inputs_));
    SM_RETURN_IF_ERROR(CheckOutputFolder(out_shapes_));
    SM_ASSIGN_OR_RETURN(Both<Asset> assets, pair_.LoadAssets(session.inputs(), inputs_));
    Notes& notes = pair_.notes();
    if (!shapes_.empty())
      SM_RETURN_IF_ERROR(AddShapes(shapes_, session.inputs(), assets[kSource], inputs_, notes));
    SM_RETURN_IF_ERROR(pair_.NamingFiles(CheckTransfer(assets[kSource], assets[kTarget], options)));

    v1::RefineMapRequest request;
    SM_ASSIGN_OR_RETURN(const RefineResult found, FindMaps(session, request));
    std::vector<OutputFile> extras;
    SM_RETURN_IF_ERROR(landmarks_.AddOutput(found.summary, pair_.base(), extras));
    SM_ASSIGN_OR_RETURN(Asset result, Carried(std::move(assets), options, request, found, extras));
    Outcome outcome;
    outcome.json = CountsOf(result, options.storable);
    outcome.text = fmt::format("wrote {}: {}\n", Printable(out_), CountsText(outcome.json));
    SM_ASSIGN_OR_RETURN(std::vector<OutputFile> files, Files(std::move(result), notes));
    for (const OutputFile& file : files) outcome.json["files"].push_back(file.path);
    files.insert(files.end(), extras.begin(), extras.end());
    SM_RETURN_IF_ERROR(Write(files));

    outcome.json["notes"] = outcome.warnings = notes.lines();
    outcome.json.update(hulls_);
    if (found.summary.has_margin()) outcome.json["margin"] = found.summary.margin();
    outcome.json["warnings"] = ToJson(found.summary)["warnings"];
    method_.ReportWarnings(found.summary, outcome);
    return outcome;
  }

 private:
  bool has_saved_maps() const { return !maps_[kSource].empty() || !maps_[kTarget].empty(); }

  StatusOr<TransferOptions> Options() const {
    if (const Status status = CheckMeshOutput(out_); !status.ok())
      return UsageError(MessageOf(status));
    if ((no_fit_ || has_saved_maps()) && (method_.Request().has_fit() || landmarks_.has_mask()))
      return UsageError("--fit, --partial and masks cannot go with --no-fit or with saved maps");
    TransferOptions options{.wrap = wrap_, .bake = bake_, .bake_size = bake_size_};
    if (ExtensionOf(out_) != ".glb") {
      options.storable.skin = options.storable.animations = false;
      options.storable.morphs = !out_shapes_.empty();
    }
    if (carry_.empty()) return options;
    const StatusOr<Carry> carry = Carry::Parse(carry_);
    if (!carry.ok()) return UsageError("--carry: " + MessageOf(carry.status()));
    if (bake_ && carry->uvs)
      return UsageError("--bake keeps the target's UVs, so --carry must not have uvs");
    if (!shapes_.empty() && !carry->morphs) return UsageError("--shapes needs morphs in --carry");
    options.carry = *carry;
    return options;
  }

  StatusOr<RefineResult> FindMaps(const Session& session, v1::RefineMapRequest& request) {
    if (has_saved_maps()) {
      RefineResult saved;
      SM_ASSIGN_OR_RETURN(saved.maps, pair_.ReadMaps(maps_));
      return saved;
    }
    request = method_.Request();
    if (!no_fit_) request.mutable_fit();
    request.set_precise(true);
    request.set_return_confidence(!preview_.empty());
    SM_RETURN_IF_ERROR(landmarks_.AddTo(request, pair_));
    // Where the source has no match, the map does not say where its joints go.
    if (!no_fit_)
      request.mutable_fit()->set_return_positions(
          wrap_ || request.fit().partial() == v1::PARTIAL_TARGET || landmarks_.has_mask());
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    return pair_.Refine(client, request, ProgressDisplay(session.quiet()).Callback());
  }

  // The link and the inputs are large, and are gone before the output is formatted.
  StatusOr<Asset> Carried(Both<Asset> assets, const TransferOptions& options,
                          const v1::RefineMapRequest& request, const RefineResult& found,
                          std::vector<OutputFile>& extras) {
    SM_ASSIGN_OR_RETURN(const Correspondence link, pair_.Link(found));
    for (const size_t side : {kSource, kTarget}) {
      const RepairedMesh& mesh = link.repaired(side);
      hulls_[fmt::format("{}_hull_vertices", kSideNames[side])] =
          mesh.hull.has_value() ? mesh.surface.size() : 0;
    }
    if (!preview_.empty()) {
      const Heat heat = found.forward_confidence.empty()
                            ? StretchHeat(link)
                            : ConfidenceHeat({found.forward_confidence, found.reverse_confidence});
      extras.push_back({preview_, RenderPreview(link, LandmarksOf(request), heat)});
    }
    StatusOr<Asset> result =
        Transfer(link, assets[kSource], assets[kTarget], options, pair_.notes());
    SM_RETURN_IF_ERROR(pair_.NamingFiles(result.status()));
    return result;
  }

  StatusOr<std::vector<OutputFile>> Files(Asset result, Notes& notes) const {
    std::vector<OutputFile> files;
    if (!out_shapes_.empty()) {
      files = ShapeFiles(result, out_shapes_);
      if (files.empty()) notes.Add("there are no morph targets for --out-shapes");
      if (Notes not_lost; ExtensionOf(out_) != ".glb") RemoveMorphs(result, not_lost);
    }
    SM_ASSIGN_OR_RETURN(std::vector<OutputFile> mesh_files,
                        FilesOf(std::move(result), out_, notes));
    std::ranges::move(mesh_files, std::back_inserter(files));
    return files;
  }

  Status Write(const std::vector<OutputFile>& files) const {
    std::error_code ignored;  // CheckOutputs says what is wrong
    const bool made_folder =
        !out_shapes_.empty() && std::filesystem::create_directory(out_shapes_, ignored);
    std::vector<std::string> outputs;
    outputs.reserve(files.size());
    for (const OutputFile& file : files) outputs.push_back(file.path);
    Status status = CheckOutputs(outputs, inputs_);
    if (status.ok()) status = WriteFiles(files);
    if (!status.ok() && made_folder) std::filesystem::remove(out_shapes_, ignored);
    return status;
  }

  PairFiles pair_;
  MethodFlags method_;
  LandmarkFlags landmarks_;
  Both<std::string> maps_;
  std::string out_;
  std::string carry_;
  std::string shapes_;
  std::string out_shapes_;
  std::string preview_;
  bool wrap_ = false;
  bool bake_ = false;
  bool no_fit_ = false;
  std::optional<uint32_t> bake_size_;
  Json hulls_ = Json::object();
  std::vector<std::string> inputs_;  // every path that was read
};

}  // namespace

std::unique_ptr<Command> MakeTransferCommand() { return std::make_unique<TransferCommand>(); }

}  // namespace smoothmap::cli
