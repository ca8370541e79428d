#include "tests/support/scratch.h"

#include <fstream>

#include "platform/posix/file.h"

namespace smoothmap::test {

Scratch::Scratch() : directory_(std::filesystem::temp_directory_path() / TemporaryName()) {
  std::filesystem::create_directory(directory_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(directory_, ignored);
}

std::string Scratch::Write(const std::string& name, const std::string& content) const {
  std::ofstream(Path(name), std::ios::binary) << content;
  return Path(name);
}

std::string Scratch::Read(const std::string& name) const {
  std::string content(std::filesystem::file_size(Path(name)), '\0');
  std::ifstream(Path(name), std::ios::binary).read(content.data(), content.size());
  return content;
}

}  // namespace smoothmap::test
