#include "client/io/shape_folder.h"

#include <algorithm>
#include <filesystem>

#include "asset/formats/reading.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

bool IsAmong(const std::string& path, const std::vector<std::string>& paths) {
  std::error_code ignored;
  return std::ranges::any_of(paths, [&](const std::string& other) {
    return std::filesystem::equivalent(path, other, ignored);
  });
}

}  // namespace

StatusOr<ShapeFolder> ShapeFolder::List(const std::string& path,
                                        const std::vector<std::string>& models) {
  namespace fs = std::filesystem;
  ShapeFolder folder{path};
  std::error_code error;
  for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& file = entry->path();
    if (file.filename().string().starts_with('.') || ExtensionOf(file) == ".mtl" ||
        IsAmong(file, models))
      continue;
    std::error_code ignored;
    const bool is_shape = ExtensionOf(file) == ".obj" && fs::is_regular_file(file, ignored);
    (is_shape ? folder.shapes : folder.others).push_back(file);
  }
  if (error) return InvalidArgument("{}: cannot be listed: {}", Printable(path), error.message());
  if (folder.shapes.empty())
    return InvalidArgument("{}: it holds no OBJ file of a shape", Printable(path));
  std::ranges::sort(folder.shapes);
  std::ranges::sort(folder.others);
  return folder;
}

void ShapeFolder::NoteOthers(const std::vector<std::string>& known, Notes& notes) const {
  std::vector<std::string> names;
  for (const std::string& other : others) {
    if (!IsAmong(other, known)) names.push_back(std::filesystem::path(other).filename());
  }
  if (!names.empty())
    notes.Add("{}: only OBJ files are shapes, so not {}", Printable(path), Listed(names));
}

}  // namespace smoothmap
