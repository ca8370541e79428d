#include "transfer/job/input.h"

#include <filesystem>
#include <future>

#include "asset/scene/tidy.h"
#include "core/base/bytes.h"
#include "core/base/text.h"
#include "transfer/morphs/morphs.h"
#include "transfer/morphs/shapes.h"

namespace smoothmap {
namespace {

StatusOr<Asset> ReadModel(ModelFile file, TransferHost& host) {
  file.surroundings.stop = host.stop();
  size_t asked = 0;
  file.surroundings.allowance = [&](size_t bytes) {
    asked += bytes;
    return host.Hold(bytes);
  };
  if (const auto load = file.surroundings.load) {
    // A model may name one file any number of times, and each is a copy.
    file.surroundings.load = [&host, load](const std::string& name) -> StatusOr<std::string> {
      SM_RETURN_IF_ERROR(host.Hold(0));
      SM_ASSIGN_OR_RETURN(std::string bytes, load(name));
      SM_RETURN_IF_ERROR(host.Hold(bytes.size()));
      return bytes;
    };
  }
  StatusOr<Asset> asset = ParseModel(file);
  SM_RETURN_IF_ERROR(host.Hold(0));  // a reader passes a refusal on as the file's fault
  SM_RETURN_IF_ERROR(
      At(Printable(file.name), asset.ok() ? host.Accept(asset->mesh) : asset.status()));
  // What a plain format asked for is mostly for the reading itself.
  if (!asset->scene.from_gltf && !asset->scene.fbx.has_value()) host.Release(asked);
  return asset;
}

Status AddShapes(const TransferInput& input, TransferHost& host, Asset& asset) {
  SM_RETURN_IF_ERROR(At(Printable(input.shapes_name), CheckMorphCount(asset, input.shapes.size())));
  UnshareMeshes(asset.scene);
  const ShapeReader reader(asset.mesh);
  MorphAdder adder(asset);
  for (const ShapeFile& shape : input.shapes) {
    SM_ASSIGN_OR_RETURN(const auto bytes, shape.read());
    const size_t passing = kMostTextExpansion * bytes->size();
    SM_RETURN_IF_ERROR(host.Hold(passing));
    const StatusOr<SparseRows> offsets = reader.Read(*bytes);
    SM_RETURN_IF_ERROR(At(Printable(shape.name), offsets.status()));
    host.Release(passing);
    SM_RETURN_IF_ERROR(host.Hold(BytesOf(offsets->vertices, offsets->values)));
    adder.Add(std::filesystem::path(shape.name).stem(), 0, *offsets);
  }
  adder.Finish();
  return OkStatus();
}

}  // namespace

StatusOr<Both<Asset>> ReadInput(TransferInput input, TransferHost& host, Notes& notes) {
  const Both<std::string> names = {input.models[kSource].name, input.models[kTarget].name};
  const auto read = [&](size_t side) { return ReadModel(std::move(input.models[side]), host); };
  input.models[kSource].surroundings.may_have_only_clips = true;
  // On a thread of its own, since a reader may wait for a disk.
  std::future<StatusOr<Asset>> target = std::async(std::launch::async, read, kTarget);
  Both<Asset> assets;
  SM_ASSIGN_OR_RETURN(assets[kSource], read(kSource));
  SM_ASSIGN_OR_RETURN(assets[kTarget], target.get());
  for (const size_t side : {kSource, kTarget}) {
    notes.AddAbout(names[side], assets[side].scene.notes);
    NoteIfCloud(names[side], assets[side].mesh, notes);
  }
  if (assets[kSource].HasOnlyClips() && !input.shapes.empty())
    return InvalidArgument("{}: it has no mesh for shapes to move", Printable(names[kSource]));
  if (!input.shapes.empty()) SM_RETURN_IF_ERROR(AddShapes(input, host, assets[kSource]));
  return assets;
}

}  // namespace smoothmap
