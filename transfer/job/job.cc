#include "transfer/job/job.h"

#include "asset/formats/writing.h"
#include "asset/image/png.h"
#include "asset/scene/ignore.h"
#include "core/base/text.h"
#include "core/surface/mesh/validate.h"
#include "proto/requests/mark_files.h"
#include "proto/requests/requests.h"
#include "transfer/cloth/seating.h"
#include "transfer/job/counts.h"
#include "transfer/job/face_way.h"
#include "transfer/job/in_place_way.h"
#include "transfer/job/memory_estimate.h"
#include "transfer/job/way.h"
#include "transfer/morphs/morphs.h"
#include "transfer/preview/preview.h"
#include "transfer/preview/result.h"
#include "transfer/rig/influences.h"

namespace smoothmap {
namespace {

class Job {
 public:
  Job(const v1::TransferSpec& spec, TransferOptions options, TransferHost& host,
      const Wording& wording)
      : spec_(spec), options_(std::move(options)), host_(host), say_(wording) {
    options_.allowance = [&host](size_t bytes) { return host.Hold(bytes); };
  }

  StatusOr<TransferOutput> Run(TransferInput input) && {
    const Both<std::string> names = {input.models[kSource].name, input.models[kTarget].name};
    SM_RETURN_IF_ERROR(host_.Report(v1::STAGE_READ, 0));
    SM_ASSIGN_OR_RETURN(Both<Asset> assets, ReadInput(std::move(input), host_, output_.notes));
    StatusOr<Asset> result = Carried(std::move(assets));
    SM_RETURN_IF_ERROR(NamingFiles(result.status(), names));
    if (options_.max_influences.has_value()) CapInfluences(*options_.max_influences, *result);
    SM_RETURN_IF_ERROR(host_.Report(v1::STAGE_TRANSFER, 0.5));
    if (!spec_.preview_name().empty()) SM_RETURN_IF_ERROR(Preview(*result));
    SM_RETURN_IF_ERROR(Format(*std::move(result)));
    return std::move(output_);
  }

 private:
  // The link and the inputs are large, and are gone before the output is formatted.
  StatusOr<Asset> Carried(Both<Asset>&& given) {
    Both<Asset> assets = std::move(given);
    auto& [source, target] = assets;
    SM_RETURN_IF_ERROR(host_.Hold(TransferBytes(source, target, options_)));
    if (source.HasOnlyClips()) return Clips(source, std::move(target));
    SM_ASSIGN_OR_RETURN(Both<Mesh> meshes, MeshesOf(assets));
    if (!options_.clothes.empty()) SM_RETURN_IF_ERROR(Undress(source, meshes[kSource]));
    if (const Status named =
            options_.bake ? CheckPatterns({&target, 1}, options_.bake->spared) : OkStatus();
        !named.ok())
      return Error(say_.code, "{} {}", say_("spare"), MessageOf(named));
    SM_RETURN_IF_ERROR(PrepareTransfer(source, target, options_));
    SM_ASSIGN_OR_RETURN(const Placing placing,
                        PlacingOf(spec_, options_, meshes, say_, output_.notes));
    SM_ASSIGN_OR_RETURN(const std::shared_ptr<const Correspondence> link,
                        placing.is_in_place ? InPlace(meshes) : Link(source, target, meshes));
    SM_ASSIGN_OR_RETURN(Transferred result, Transfer(*link, guide_, std::exchange(face_, {}),
                                                     source, target, options_, output_.notes));
    SetBones(result.bones, output_.summary);
    v1::TransferSummary verdict;
    v1::TransferSummary& summary = HasSavedMaps(spec_) ? verdict : output_.summary;
    if (placing.warning.has_value()) *summary.mutable_match()->add_warnings() = *placing.warning;
    AddVerdict(guide_, result, summary);
    if (placing.is_in_place) summary.set_way(v1::WAY_IN_PLACE);
    for (const v1::Warning& doubt : verdict.match().warnings())
      output_.notes.Add("{}", doubt.message());
    guide_ = {};
    return std::move(result.asset);
  }

  StatusOr<Asset> Clips(const Asset& source, Asset target) {
    if (spec_.in_place() || HasSavedMaps(spec_) || SaysWhereToMatch(spec_))
      return InvalidArgument("source: it has no mesh, so nothing can be placed or matched on it");
    SM_RETURN_IF_ERROR(host_.Report(v1::STAGE_TRANSFER, 0));
    SM_ASSIGN_OR_RETURN(Transferred result, TransferClips(source, std::move(target), options_,
                                                          host_.stop(), output_.notes));
    SetBones(result.bones, output_.summary);
    output_.summary.set_way(v1::WAY_NAMES);
    return std::move(result.asset);
  }

  // Takes the clothes out of the match, unless the body has been cut away beneath them.
  Status Undress(const Asset& source, Mesh& matched) {
    if (const Status named = CheckPatterns({&source, 1}, options_.clothes); !named.ok())
      return Error(say_.code, "{} {}", say_("clothes"), MessageOf(named));
    std::vector<std::string> names = options_.clothes;
    names.insert(names.end(), spec_.ignore().begin(), spec_.ignore().end());
    StatusOr<Mesh> body = MeshWithout(source, names);
    if (!body.ok())
      return Error(say_.code, "{} names all of the source, which must have a body too",
                   say_("clothes"));
    Both<Mesh> parts = {*std::move(body), MeshWithOnly(source, options_.clothes)};
    if (HasABodyBeneath(parts)) {
      matched = std::move(parts[kSource]);
    } else {
      output_.notes.Add(
          "the source has little body beneath the clothes, so they are matched in its place, and "
          "come out tight");
    }
    return OkStatus();
  }

  StatusOr<std::shared_ptr<const Correspondence>> InPlace(const Both<Mesh>& meshes) {
    SM_RETURN_IF_ERROR(host_.Report(v1::STAGE_TRANSFER, 0));
    SM_ASSIGN_OR_RETURN(Correspondence link, LinkInPlace(meshes, host_));
    *output_.summary.mutable_match()->mutable_implied_landmarks() = ImpliedLandmarks(link);
    if (!spec_.preview_name().empty()) map_picture_ = DrawMap(link, {}, BestHeat(link, {}));
    return std::make_shared<const Correspondence>(std::move(link));
  }

  StatusOr<Both<Mesh>> MeshesOf(const Both<Asset>& assets) const {
    const std::vector<std::string> ignored(spec_.ignore().begin(), spec_.ignore().end());
    if (const Status named = CheckPatterns(assets, ignored); !named.ok())
      return Error(say_.code, "{} {}", say_("ignore"), MessageOf(named));
    Both<Mesh> meshes;
    for (const size_t side : {kSource, kTarget}) {
      StatusOr<Mesh> mesh = MeshWithout(assets[side], ignored);
      SM_RETURN_IF_ERROR(At(kSideNames[side], mesh.ok() ? ValidateMesh(*mesh) : mesh.status()));
      meshes[side] = *std::move(mesh);
    }
    return meshes;
  }

  StatusOr<std::shared_ptr<const Correspondence>> Link(const Asset& source, const Asset& target,
                                                       const Both<Mesh>& meshes) {
    v1::RefineMapRequest request = MatchOf(spec_);
    Both<HullUse> hulls{};
    SM_ASSIGN_OR_RETURN(hulls[kSource], FromProto(request.source_hull(), "source_hull"));
    SM_ASSIGN_OR_RETURN(hulls[kTarget], FromProto(request.target_hull(), "target_hull"));
    if (!HasSavedMaps(spec_))
      SM_RETURN_IF_ERROR(
          ReadMarkFiles({&meshes[kSource], &meshes[kTarget]}, request, output_.notes));
    SM_RETURN_IF_ERROR(MakeGuide(source, meshes));
    if (face_.has_value() && !HasSavedMaps(spec_) && !options_.wrap) {
      const bool may_be_alone =
          CarriesOnlyShapes(source, target, options_) && spec_.preview_name().empty();
      SM_ASSIGN_OR_RETURN(const auto summary, MatchCloseUp(request, may_be_alone, host_, *face_));
      if (summary.has_value()) {
        *output_.summary.mutable_match() = *summary;
        SM_RETURN_IF_ERROR(host_.Report(v1::STAGE_TRANSFER, 0));
        return std::shared_ptr<const Correspondence>(face_->close_up, &face_->close_up->link);
      }
    }
    SM_ASSIGN_OR_RETURN(FoundMatch found, HasSavedMaps(spec_) ? Saved(meshes, request)
                                                              : Match(source, meshes, request));

    SM_RETURN_IF_ERROR(host_.Report(v1::STAGE_TRANSFER, 0));
    SM_ASSIGN_OR_RETURN(Correspondence link, Correspondence::Of(std::move(found.caches), hulls,
                                                                found.maps, std::move(found.fit)));
    for (const size_t side : {kSource, kTarget}) {
      const RepairedMesh& solved = link.repaired(side);
      output_.hull_vertices[side] = solved.hull.has_value() ? solved.surface.size() : 0;
    }
    if (!spec_.preview_name().empty()) {
      map_picture_ = DrawMap(link, LandmarksOf(request), BestHeat(link, found.confidence));
      picture_turn_ = TurnLikeTheSource(link);
    }
    SM_RETURN_IF_ERROR(CheckStop(host_.stop()));
    return std::make_shared<const Correspondence>(std::move(link));
  }

  Status MakeGuide(const Asset& source, const Both<Mesh>& meshes) {
    constexpr size_t kSolidsInTheMaking = size_t{24} << 20U;
    if (IsRigged(source)) {
      SM_RETURN_IF_ERROR(host_.Hold(kSolidsInTheMaking));
      SM_ASSIGN_OR_RETURN(guide_, GuideFor(source, meshes, host_.stop()));
      host_.Release(kSolidsInTheMaking);
    }
    if (!options_.clothes.empty()) return OkStatus();
    SM_ASSIGN_OR_RETURN(face_, FaceGuideFor(source, meshes, options_, guide_, host_.stop()));
    return OkStatus();
  }

  StatusOr<FoundMatch> Match(const Asset& source, const Both<Mesh>& meshes,
                             v1::RefineMapRequest& request) {
    const bool by_faces =
        face_.has_value() && StartFromFaces(*face_, guide_, request, output_.notes);
    if (request.has_fit()) {
      // Where the source has no match, the map does not say where its joints go.
      v1::Fit& fit = *request.mutable_fit();
      fit.set_return_positions(options_.wrap || fit.partial() == v1::PARTIAL_TARGET ||
                               fit.source_mask_size() + fit.target_mask_size() > 0);
    }
    SM_ASSIGN_OR_RETURN(FoundMatch found,
                        MatchByTheBestWay(source, meshes, request, host_, guide_));
    if (by_faces) OwnUpToLandmarks(request, found.summary);
    *output_.summary.mutable_match() = found.summary;
    return found;
  }

  StatusOr<FoundMatch> Saved(const Both<Mesh>& meshes, const v1::RefineMapRequest& request) {
    FoundMatch found{};
    if (spec_.has_maps()) {
      SM_ASSIGN_OR_RETURN(const auto given, FromProto(spec_.maps(), "maps"));
      found.maps = {given[kSource].value_or(PointMap()), given[kTarget].value_or(PointMap())};
    }
    const IndexContext context{{&meshes[kSource], &meshes[kTarget]},
                               request.mark_files().one_based() ? 1U : 0U};
    for (const size_t side : {kSource, kTarget}) {
      if (!(side == kSource ? spec_.has_map_file() : spec_.has_reverse_map_file())) continue;
      const v1::TableFile& file = side == kSource ? spec_.map_file() : spec_.reverse_map_file();
      StatusOr<PointMap> map = ParseMap(file.content(), context, side);
      SM_RETURN_IF_ERROR(
          At(NameOf(file, side == kSource ? "map_file" : "reverse_map_file"), map.status()));
      found.maps[side] = *std::move(map);
    }
    SM_ASSIGN_OR_RETURN(found.caches, host_.Open(meshes, request));
    return found;
  }

  // The result, above the map if there is one.
  Status Preview(const Asset& result) {
    const size_t bytes = ResultPreviewBytes(result);
    SM_RETURN_IF_ERROR(host_.Hold(bytes));
    SM_ASSIGN_OR_RETURN(Pixels picture,
                        DrawResult(result, picture_turn_, kPanelWidth, host_.stop()));
    host_.Release(bytes);
    picture.height += map_picture_.height;
    std::ranges::copy(std::exchange(map_picture_, {}).texels, std::back_inserter(picture.texels));
    output_.preview = FormatPng(picture, host_.stop());
    return CheckStop(host_.stop());
  }

  Status Format(Asset result) {
    SetCounts(result, options_.storable, output_.summary);
    if (spec_.return_shapes()) {
      output_.shapes = std::make_shared<const ShapeWriter>(result);
      if (output_.shapes->size() == 0)
        output_.notes.Add("there are no morph targets for {}", say_("return_shapes"));
      if (Notes not_lost; !HoldsARig(ExtensionOf(spec_.out_name()))) RemoveMorphs(result, not_lost);
    }
    SM_ASSIGN_OR_RETURN(output_.files, FormatAsset(std::move(result), spec_.out_name(),
                                                   output_.notes, host_.stop()));
    if (std::ranges::count(output_.files, spec_.preview_name(), &NamedFile::name) == 0)
      return OkStatus();
    return Error(say_.code, "{} is {}, which another of the result's files has",
                 say_("preview_name"), Quoted(spec_.preview_name()));
  }

  const v1::TransferSpec& spec_;
  TransferOptions options_;
  TransferHost& host_;
  const Wording& say_;
  RigGuide guide_;
  std::optional<FaceGuide> face_;
  Pixels map_picture_;
  Eigen::Matrix3d picture_turn_ = Eigen::Matrix3d::Identity();
  TransferOutput output_;
};

}  // namespace

StatusOr<TransferOutput> RunTransfer(const v1::TransferSpec& spec, TransferInput input,
                                     TransferHost& host, const Wording& wording) {
  SM_ASSIGN_OR_RETURN(TransferOptions options, OptionsOf(spec, wording));
  return Job(spec, std::move(options), host, wording).Run(std::move(input));
}

}  // namespace smoothmap
