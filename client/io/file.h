// Whole files in and out. Errors name the path.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/status.h"

namespace smoothmap {

inline constexpr size_t kMaxFileBytes = size_t{2} << 30;

// Fails with INVALID_ARGUMENT.
StatusOr<std::string> ReadFile(const std::string& path);

struct OutputFile {
  std::string path;
  std::string content;
  std::function<std::string()> make_content = {};  // if set, in place of `content`
};

// Writes each file beside its place, and moves them there only once all are whole. Devices and
// pipes are written directly. Fails with DATA_LOSS.
Status WriteFiles(const std::vector<OutputFile>& files);

// Finds before the work is done what would stop WriteFiles after it, and refuses outputs that
// would overwrite each other or one of `inputs`. Empty paths are skipped.
Status CheckOutputs(const std::vector<std::string>& outputs,
                    const std::vector<std::string>& inputs);

// The same for a folder that will be made if it is missing. An empty path is skipped.
Status CheckOutputFolder(const std::string& path);

}  // namespace smoothmap
