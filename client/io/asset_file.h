// Assets by path. Errors name it.
#pragma once

#include <string>
#include <vector>

#include "asset/scene/asset.h"
#include "client/io/file.h"
#include "client/io/input_files.h"
#include "smoothmap/named_file.h"

namespace smoothmap {

// Without its material and image files, which only a transfer needs.
StatusOr<Asset> ReadAsset(const std::string& path, const InputFiles& inputs = {});

// For what FormatAsset gives: the last goes to `path`, and the others beside it.
std::vector<OutputFile> PlaceFiles(std::vector<NamedFile> named, const std::string& path);

}  // namespace smoothmap
