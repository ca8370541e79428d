#include "client/cli/shape_folders.h"

#include <algorithm>
#include <filesystem>

#include "asset/formats/reading.h"
#include "asset/scene/tidy.h"
#include "core/base/text.h"
#include "transfer/morphs/morphs.h"
#include "transfer/morphs/shapes.h"

namespace smoothmap::cli {
namespace {

StatusOr<std::vector<std::filesystem::path>> ListShapes(const std::string& folder,
                                                        const std::vector<std::string>& others,
                                                        Notes& notes) {
  namespace fs = std::filesystem;
  std::vector<fs::path> shapes;
  std::vector<std::string> passed_over;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& path = entry->path();
    std::error_code ignored;
    const auto is_same = [&](const std::string& other) {
      return fs::equivalent(path, other, ignored);
    };
    if (path.filename().string().starts_with('.') || ExtensionOf(path) == ".mtl" ||
        std::ranges::any_of(others, is_same))
      continue;
    if (ExtensionOf(path) == ".obj" && fs::is_regular_file(path, ignored)) {
      shapes.push_back(path);
    } else {
      passed_over.push_back(path.filename());
    }
  }
  if (error) return InvalidArgument("{}: cannot be listed: {}", Printable(folder), error.message());
  if (shapes.empty())
    return InvalidArgument("{}: it holds no OBJ file of a shape", Printable(folder));
  std::ranges::sort(shapes);
  std::ranges::sort(passed_over);
  if (!passed_over.empty())
    notes.Add("{}: only OBJ files are shapes, so not {}", Printable(folder), Listed(passed_over));
  return shapes;
}

}  // namespace

Status AddShapes(const std::string& folder, const InputFiles& inputs, Asset& asset,
                 std::vector<std::string>& files_read, Notes& notes) {
  SM_RETURN_IF_ERROR(inputs.Check(folder));
  SM_ASSIGN_OR_RETURN(const auto paths, ListShapes(folder, files_read, notes));
  SM_RETURN_IF_ERROR(At(Printable(folder), CheckMorphCount(asset, paths.size())));
  UnshareMeshes(asset.scene);
  const ShapeReader reader(asset.mesh);
  MorphAdder adder(asset);
  for (const std::filesystem::path& path : paths) {
    SM_ASSIGN_OR_RETURN(const std::string bytes, inputs.Read(files_read.emplace_back(path)));
    const StatusOr<SparseRows> offsets = reader.Read(bytes);
    SM_RETURN_IF_ERROR(At(Printable(path.string()), offsets.status()));
    adder.Add(path.stem(), 0, *offsets);
  }
  adder.Finish();
  return OkStatus();
}

std::vector<OutputFile> ShapeFiles(const Asset& asset, const std::string& folder) {
  const auto writer = std::make_shared<const ShapeWriter>(asset);
  std::vector<OutputFile> files;
  for (size_t shape = 0; shape < writer->size(); ++shape) {
    files.push_back({std::filesystem::path(folder) / writer->FileName(shape), "",
                     [writer, shape] { return writer->Format(shape); }});
  }
  return files;
}

}  // namespace smoothmap::cli
