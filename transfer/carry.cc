#include "transfer/carry.h"

#include <algorithm>

#include "asset/text/line_reader.h"
#include "core/base/text.h"

namespace smoothmap {

const std::array<Carry::Kind, 6> Carry::kKinds = {{{"uvs", &Carry::uvs},
                                                   {"materials", &Carry::materials},
                                                   {"colours", &Carry::colours},
                                                   {"skin", &Carry::skin},
                                                   {"morphs", &Carry::morphs},
                                                   {"animations", &Carry::animations}}};

StatusOr<Carry> Carry::Parse(std::string_view list) {
  Carry carry;
  for (size_t start = 0, end = 0; start <= list.size(); start = end + 1) {
    end = std::min(list.find(',', start), list.size());
    LineReader word(list.substr(start, end - start));
    const std::string_view name = word.Next() ? word.From(0) : "";
    const auto* const kind = std::ranges::find_if(kKinds, [&](const Kind& known) {
      return IsWord(IsWord(name, "colors") ? "colours" : name, known.name);
    });
    if (kind == kKinds.end()) {
      return InvalidArgument(
          "{} must be one of uvs, materials, colours, skin, morphs and animations", Quoted(name));
    }
    carry.*kind->member = true;
  }
  return carry;
}

}  // namespace smoothmap
