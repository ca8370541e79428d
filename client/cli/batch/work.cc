#include "client/cli/batch/work.h"

#include <filesystem>
#include <map>

#include "client/io/file.h"
#include "core/base/sha256.h"

namespace smoothmap::cli {

std::vector<BatchItem> PlanBatch(const std::vector<ListedPair>& pairs, const std::string& directory,
                                 bool names_the_source) {
  namespace fs = std::filesystem;
  const auto plain_name = [&](const ListedPair& pair) {
    return (names_the_source ? fs::path(pair.source).stem().string() + "-" : "") +
           fs::path(pair.target).stem().string();
  };
  std::map<std::string, size_t> uses;
  for (const ListedPair& pair : pairs) ++uses[plain_name(pair)];
  std::vector<BatchItem> items;
  for (const ListedPair& pair : pairs) {
    std::string name = pair.out.empty() ? plain_name(pair) : pair.out;
    if (pair.out.empty() && uses[name] > 1) name += fmt::format("-line{}", pair.line);
    items.push_back({pair, fs::path(directory) / name});
  }
  return items;
}

std::string DigestOfFile(const std::string& path) {
  const StatusOr<std::string> bytes = ReadFile(path);
  return bytes.ok() ? Sha256({*bytes}) : "";
}

}  // namespace smoothmap::cli
