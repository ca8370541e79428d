#pragma once

#include <string>
#include <variant>

#include "server/rpc/config.h"

namespace smoothmap::server {

struct Settings {
  Config config;
  std::string metrics_listen;
};

// From the flags, or else the environment. After --help or a mistake, which it prints, the exit
// code.
std::variant<Settings, int> ParseSettings(int argc, const char* const* argv);

}  // namespace smoothmap::server
