#pragma once

#include <string>
#include <vector>

#include "asset/scene/notes.h"
#include "core/base/status.h"

namespace smoothmap {

// A folder of one OBJ a blend shape.
struct ShapeFolder {
  // The paths in `models` are no shapes. Fails if no shape is left.
  static StatusOr<ShapeFolder> List(const std::string& path,
                                    const std::vector<std::string>& models);

  // Names what else lies there, but for the paths in `known`.
  void NoteOthers(const std::vector<std::string>& known, Notes& notes) const;

  std::string path;
  // Both are paths, in the order of their names.
  std::vector<std::string> shapes = {};
  std::vector<std::string> others = {};
};

}  // namespace smoothmap
