#pragma once

#include <string>
#include <string_view>

namespace smoothmap {

// `text` made safe for a terminal or a log: control characters and broken UTF-8 become \xNN.
std::string Printable(std::string_view text);

// A user's word for an error message: printable, cut to a sane length, in quotes.
std::string Quoted(std::string_view text);

// `text` fit for a name in any file format: all ASCII but letters, digits and "._-" becomes "_".
std::string PlainWord(std::string_view text);

}  // namespace smoothmap
