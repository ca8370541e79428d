#include "proto/requests/mark_files.h"

#include "asset/tables/picked_points.h"
#include "core/base/text.h"
#include "proto/requests/requests.h"

namespace smoothmap {
namespace {

Status ReadMasks(const v1::MarkFiles& files, const IndexContext& context,
                 v1::RefineMapRequest& request) {
  for (const size_t side : {kSource, kTarget}) {
    if (!(side == kSource ? files.has_source_mask() : files.has_target_mask())) continue;
    const v1::TableFile& file = side == kSource ? files.source_mask() : files.target_mask();
    const auto mask = ParseMask(file.content(), context, side);
    SM_RETURN_IF_ERROR(At(NameOf(file, fmt::format("{}_mask", kSideNames[side])), mask.status()));
    v1::Fit& fit = *request.mutable_fit();
    (side == kSource ? fit.mutable_source_mask() : fit.mutable_target_mask())
        ->Add(mask->begin(), mask->end());
  }
  return OkStatus();
}

StatusOr<Landmarks> PickedLandmarks(const v1::MarkFiles& files, const IndexContext& context,
                                    Notes& notes) {
  Both<std::string> names;
  Both<std::vector<PickedPoint>> points;
  for (const size_t side : {kSource, kTarget}) {
    const v1::TableFile& file = side == kSource ? files.source_points() : files.target_points();
    names[side] = NameOf(file, fmt::format("{}_points", kSideNames[side]));
    Notes own;
    auto parsed = ParsePoints(file.content(), context, side, own);
    SM_RETURN_IF_ERROR(At(names[side], parsed.status()));
    points[side] = *std::move(parsed);
    notes.AddAbout(names[side], own);
  }
  return PairPoints(points, names, notes);
}

}  // namespace

Status CheckMarkFiles(const v1::RefineMapRequest& request) {
  const v1::MarkFiles& files = request.mark_files();
  if (files.has_source_points() != files.has_target_points())
    return InvalidArgument("the points files of the source and the target must be given together");
  const std::array seeds = {request.seed_case() != v1::RefineMapRequest::SEED_NOT_SET,
                            files.has_landmarks(), files.has_source_points()};
  if (std::ranges::count(seeds, true) > 1) {
    return InvalidArgument(
        "of a seed, a landmark file and the points files, at most one may be given");
  }
  return OkStatus();
}

Status ReadMarkFiles(const Both<const Mesh*>& meshes, v1::RefineMapRequest& request, Notes& notes) {
  if (!request.has_mark_files()) return OkStatus();
  SM_RETURN_IF_ERROR(CheckMarkFiles(request));
  const std::unique_ptr<const v1::MarkFiles> files(request.release_mark_files());
  const IndexContext context{meshes, files->one_based() ? 1U : 0U};
  // First, since a mask brings a fit, which wants the landmarks' exact places.
  SM_RETURN_IF_ERROR(ReadMasks(*files, context, request));
  if (files->has_landmarks()) {
    const std::string name = NameOf(files->landmarks(), "landmarks");
    Notes own;
    const auto landmarks = ParseLandmarks(files->landmarks().content(), context, own);
    SM_RETURN_IF_ERROR(At(name, landmarks.status()));
    SetLandmarks(*landmarks, request);
    if (request.landmark_names_size() > 0) notes.AddAbout(name, own);
  } else if (files->has_source_points()) {
    SM_ASSIGN_OR_RETURN(const Landmarks landmarks, PickedLandmarks(*files, context, notes));
    SetLandmarks(landmarks, request);
  }
  return OkStatus();
}

std::string NameOf(const v1::TableFile& file, std::string_view field) {
  constexpr size_t kLongestPath = 4096;
  return file.name().empty() ? Printable(field) : Printable(file.name().substr(0, kLongestPath));
}

}  // namespace smoothmap
