#include "platform/posix/address.h"

#include <absl/strings/numbers.h>
#include <arpa/inet.h>
#include <fmt/core.h>

namespace smoothmap {

std::optional<HostAndPort> HostAndPort::Parse(const std::string& address) {
  const size_t colon = address.rfind(':');
  uint32_t port = 0;
  if (colon == std::string::npos || colon == 0 ||
      !absl::SimpleAtoi(address.substr(colon + 1), &port) || port > UINT16_MAX)
    return std::nullopt;
  const bool bracketed = address[0] == '[' && address[colon - 1] == ']';
  return HostAndPort{bracketed ? address.substr(1, colon - 2) : address.substr(0, colon),
                     static_cast<uint16_t>(port)};
}

std::string HostAndPort::Text() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

bool HostAndPort::IsLoopback() const {
  in_addr ip{};
  return host == "localhost" || host == "::1" ||
         (inet_pton(AF_INET, host.c_str(), &ip) == 1 && ntohl(ip.s_addr) >> 24 == 127);
}

}  // namespace smoothmap
