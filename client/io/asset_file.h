// Assets by path. Errors name it.
#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "client/io/file.h"
#include "client/io/input_files.h"

namespace smoothmap {

// Without its material and image files, which only a transfer needs.
StatusOr<Asset> ReadAsset(const std::string& path, const InputFiles& inputs = {});

// With them. Adds the path of each further file that it reads to `files_read`.
StatusOr<Asset> ReadWholeAsset(const std::string& path, const InputFiles& inputs,
                               std::vector<std::string>& files_read);

// Through smoothmap-fbx, so that a file which crashes Assimp is only refused.
StatusOr<Scene> ParseFbx(std::string_view bytes);

// The files that belong beside the one at `path`, and then that one. What the format cannot hold is
// named in `notes`.
StatusOr<std::vector<OutputFile>> FilesOf(Asset asset, const std::string& path, Notes& notes);

}  // namespace smoothmap
