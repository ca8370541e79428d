#pragma once

#include <string>
#include <string_view>

namespace smoothmap {

// Text as an editor saved it, without its byte-order mark: UTF-16 and UTF-32 become UTF-8, and any
// other bytes are left as they are. Returns a view of `bytes` or of `storage`.
std::string_view DecodeText(std::string_view bytes, std::string& storage);

// Whether `text` is well-formed UTF-8.
bool IsUtf8(std::string_view text);

// As a Western spreadsheet saves text when it is not told otherwise. What is UTF-8 already
// stays, so that one stray byte garbles nothing else.
std::string FromWindows1252(std::string_view bytes);
std::string ToWindows1252(std::string_view text);

}  // namespace smoothmap
