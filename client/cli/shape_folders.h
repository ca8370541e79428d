// Folders of one OBJ a blend shape, in and out.
#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "client/io/file.h"
#include "client/io/input_files.h"

namespace smoothmap::cli {

// Gives `asset` a morph target for each OBJ in `folder`, in the order of their names, and named
// after them. The paths in `files_read`, which it adds to, are no shapes.
Status AddShapes(const std::string& folder, const InputFiles& inputs, Asset& asset,
                 std::vector<std::string>& files_read, Notes& notes);

// Their content is made as each is written, since hundreds of them do not fit in memory.
std::vector<OutputFile> ShapeFiles(const Asset& asset, const std::string& folder);

}  // namespace smoothmap::cli
