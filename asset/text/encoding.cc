#include "asset/text/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cstdint>

namespace smoothmap {
namespace {

using namespace std::string_view_literals;

// Without a mark, UTF-16 shows by the zero in every other byte of its first characters.
bool EveryOtherByteIsZero(std::string_view bytes, size_t zero_at) {
  const size_t units = std::min<size_t>(bytes.size() / 2, 4);
  for (size_t unit = 0; unit < units; ++unit) {
    if (bytes[2 * unit + zero_at] != 0 || bytes[2 * unit + 1 - zero_at] == 0) return false;
  }
  return units > 0;
}

const char* WideEncodingOf(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || EveryOtherByteIsZero(bytes, 1)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || EveryOtherByteIsZero(bytes, 0)) return "UTF-16BE";
  return nullptr;
}

// What cannot be decoded becomes '?', which no parser takes for a digit. `unit` is the
// least number of bytes in a character of `from`.
std::string Recoded(std::string_view bytes, const char* from, const char* to, size_t unit) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::string(bytes);
  std::string text(bytes.size() / unit * 3 + 1, '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  while (in_left > 0 && out_left > 0) {
    if (iconv(converter, &in, &in_left, &out, &out_left) != static_cast<size_t>(-1)) break;
    if (out_left == 0) break;
    const size_t skipped = std::min<size_t>(in_left, unit);
    in += skipped;
    in_left -= skipped;
    *out++ = '?';
    --out_left;
  }
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string_view DecodeText(std::string_view bytes, std::string& storage) {
  if (const char* encoding = WideEncodingOf(bytes)) {
    storage = Recoded(bytes, encoding, "UTF-8", 2);
    bytes = storage;
  }
  while (bytes.starts_with("\xef\xbb\xbf")) bytes.remove_prefix(3);
  return bytes;
}

bool IsUtf8(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; }) ||
         Recoded(text, "UTF-8", "UTF-8", 1) == text;
}

std::string FromWindows1252(std::string_view bytes) {
  const auto is_wide = [](unsigned char c) { return c >= 0x80; };
  std::string text;
  while (!bytes.empty()) {
    const auto* const end = is_wide(bytes[0]) ? std::ranges::find_if_not(bytes, is_wide)
                                              : std::ranges::find_if(bytes, is_wide);
    const std::string_view run(bytes.begin(), end);
    text += IsUtf8(run) ? std::string(run) : Recoded(run, "WINDOWS-1252", "UTF-8", 1);
    bytes.remove_prefix(run.size());
  }
  return text;
}

std::string ToWindows1252(std::string_view text) {
  return Recoded(text, "UTF-8", "WINDOWS-1252", 1);
}

}  // namespace smoothmap
