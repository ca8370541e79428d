#pragma once

#include <string>

namespace smoothmap {

// A file that lies in memory.
struct NamedFile {
  std::string name;
  std::string content;
};

}  // namespace smoothmap
