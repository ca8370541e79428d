#pragma once

#include <string>
#include <string_view>

namespace smoothmap {

// Text as an editor saved it, without its byte-order mark: UTF-16 and UTF-32 become UTF-8, and any
// other bytes are left as they are. Returns a view of `bytes` or of `storage`.
std::string_view DecodeText(std::string_view bytes, std::string& storage);

}  // namespace smoothmap
