#include "client/cli/carry_flags.h"

#include "asset/scene/limits.h"
#include "client/cli/exit_code.h"

namespace smoothmap::cli {

void CarryFlags::Declare(Flags& flags) {
  flags.Add("--carry", carry_, "Only these of uvs,materials,colours,skin,morphs,animations")
      .Shown("LIST");
  const Flag bake = flags.Add("--bake", bake_, "Draw SOURCE's textures into TARGET's own UVs");
  flags.Add("--bake-size", bake_size_, "Pixels a side; default SOURCE's, at least 1024")
      .Within(kMinBakeSide, kMaxBakeSide)
      .Needs(bake);
  flags.Add("--no-fit", no_fit_,
            "Do not end the match with a fit; a wrap then puts each vertex at its match");
}

StatusOr<TransferOptions> CarryFlags::Options(bool asks_for_fit) const {
  if (no_fit_ && asks_for_fit) return UsageError(kNoFitConflict);
  TransferOptions options{.bake = bake_, .bake_size = bake_size_};
  if (carry_.empty()) return options;
  const StatusOr<Carry> carry = Carry::Parse(carry_);
  if (!carry.ok()) return UsageError("--carry: " + MessageOf(carry.status()));
  if (bake_ && carry->uvs)
    return UsageError("--bake keeps the target's UVs, so --carry must not have uvs");
  options.carry = *carry;
  return options;
}

}  // namespace smoothmap::cli
