#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct evp_md_ctx_st;

namespace smoothmap {

// Digests are 64 lower-case hex digits.
class Sha256Stream {
 public:
  Sha256Stream();

  void Add(std::string_view bytes);
  std::string Finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

// Of the parts laid end to end.
std::string Sha256(const std::vector<std::string_view>& parts);

}  // namespace smoothmap
