#pragma once

#include <string>

#include "client/io/asset.h"

namespace smoothmap {

// Reads any known format, told by its content or else its extension. Errors name the path.
StatusOr<Asset> ReadAsset(const std::string& path);

}  // namespace smoothmap
