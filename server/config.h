#pragma once

#include <cstddef>
#include <string>

namespace smoothmap::server {

struct Config {
  std::string listen;  // HOST:PORT; empty serves in process only
  size_t threads = 0;  // 0: one a core
  size_t cache_bytes = size_t{1} << 30;
  size_t store_bytes = size_t{1} << 30;
  size_t max_request_bytes = size_t{256} << 20;
};

}  // namespace smoothmap::server
