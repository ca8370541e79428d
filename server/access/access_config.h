#pragma once

#include <string>

namespace smoothmap::server {

struct AccessConfig {
  // Paths of files; empty for none.
  std::string tls_certificate;
  std::string tls_key;
  std::string tls_client_ca;
  std::string token_file;
  bool allow_unauthenticated = false;
};

}  // namespace smoothmap::server
