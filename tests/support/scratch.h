#pragma once

#include <filesystem>
#include <string>

namespace smoothmap::test {

// A fresh directory that goes away with all in it.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string Path(const std::string& name = "") const { return directory_ / name; }
  // Returns the path.
  std::string Write(const std::string& name, const std::string& content) const;
  std::string Read(const std::string& name) const;

 private:
  std::filesystem::path directory_;
};

}  // namespace smoothmap::test
