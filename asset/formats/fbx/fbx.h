// FBX of 2011 and later in, binary or text; binary FBX out. A file is a tree of records, which list
// objects and the connections between them, which make a scene. Each step has its own files.
#pragma once

#include <string>
#include <string_view>

#include "asset/scene/allowance.h"
#include "asset/scene/scene.h"
#include "core/base/stop.h"

namespace smoothmap {

// Its first node turns the file's axes and unit into glTF's. Images in files are named, not read.
StatusOr<Scene> ParseFbx(std::string_view bytes, const Allowance& allowance = {},
                         const StopCheck& stop = {});

// In the axes and unit of the FBX file that the scene came from, if it did. What FBX cannot hold is
// named in `notes`.
StatusOr<std::string> FormatFbx(Scene scene, Notes& notes, const StopCheck& stop = {});

}  // namespace smoothmap
