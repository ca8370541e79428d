#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace smoothmap {

struct HostAndPort {
  std::string host;
  uint16_t port = 0;

  // From HOST:PORT, where an IPv6 address stands in brackets.
  static std::optional<HostAndPort> Parse(const std::string& address);
  std::string Text() const;

  bool IsLoopback() const;
};

}  // namespace smoothmap
