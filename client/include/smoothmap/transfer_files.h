#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <vector>

#include "smoothmap/named_file.h"

namespace smoothmap {

// What Client::Transfer sends. TransferSpec says how each is named.
struct TransferFiles {
  NamedFile source;
  NamedFile target;
  std::vector<NamedFile> source_companions = {};
  std::vector<NamedFile> target_companions = {};
  std::vector<NamedFile> shapes = {};
  // What reading them had to tell. The result's notes begin with these.
  std::vector<std::string> notes = {};
};

// Reads two models, the files in each one's folder that it names, and the OBJ files of
// `shapes_folder` unless that is empty. Fails with INVALID_ARGUMENT, naming the file and the cause.
absl::StatusOr<TransferFiles> ReadTransferFiles(const std::string& source,
                                                const std::string& target,
                                                const std::string& shapes_folder = "");

}  // namespace smoothmap
