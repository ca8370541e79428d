#include "client/cli/carry_flags.h"

#include "asset/scene/limits.h"
#include "client/cli/exit_code.h"

namespace smoothmap::cli {

std::vector<Flag> CarryFlags::Declare(Flags& flags) {
  const Flag bake =
      flags.Add("--bake", bake_, "Draw SOURCE's textures and fine shape into TARGET's own UVs");
  return {bake,
          flags.Add("--bake-size", bake_size_, "Pixels a side; default SOURCE's, at least 1024")
              .Within(kMinBakeSide, kMaxBakeSide)
              .Needs(bake),
          flags
              .Add("--spare", spared_,
                   "Do not bake this material or part of TARGET; * is any text; may be repeated")
              .Repeatable()
              .Shown("NAME")
              .Needs(bake),
          flags.Add("--carry", carry_, "Only these of uvs,materials,colours,skin,morphs,animations")
              .Shown("LIST"),
          flags.Add("--wrap", wrap_, "Write SOURCE's own polygons, fitted to TARGET's shape"),
          flags.Add("--in-place", in_place_,
                    "TARGET lies on SOURCE already, as clothes do: match and move nothing"),
          flags
              .Add("--clothes", clothes_,
                   "Write only this part of SOURCE, fitted to TARGET's body; * is any text; may be "
                   "repeated")
              .Repeatable()
              .Shown("NAME"),
          flags.Add("--remove-webbing", remove_webbing_,
                    "With a skin, drop the faces that join two limbs of TARGET"),
          flags.Add("--max-influences", max_influences_,
                    "Keep only so many joints a vertex, from 1 to 8"),
          flags.Add("--no-fit", no_fit_,
                    "Do not end the match with a fit; a wrap then puts each vertex at its match")};
}

Status CarryFlags::AddTo(v1::TransferSpec& spec) const {
  spec.set_no_fit(no_fit_);
  spec.set_remove_webbing(remove_webbing_);
  spec.set_wrap(wrap_);
  spec.set_in_place(in_place_);
  spec.mutable_clothes()->Add(clothes_.begin(), clothes_.end());
  spec.set_bake(bake_);
  spec.mutable_spare()->Add(spared_.begin(), spared_.end());
  if (bake_size_.has_value()) spec.set_bake_size(*bake_size_);
  if (max_influences_.has_value()) spec.set_max_influences(*max_influences_);
  if (carry_.empty()) return OkStatus();
  const StatusOr<Carry> carry = Carry::Parse(carry_);
  if (!carry.ok()) return UsageError("--carry: " + MessageOf(carry.status()));
  for (size_t kind = 0; kind < Carry::kKinds.size(); ++kind) {
    if (*carry.*Carry::kKinds[kind].member) spec.add_carry(static_cast<v1::Carried>(kind + 1));
  }
  return OkStatus();
}

const Wording& FlagWording() {
  static const Wording wording{UsageError("").code(),
                               {{"bake", "--bake"},
                                {"bake_size", "--bake-size"},
                                {"carry", "--carry"},
                                {"clothes", "--clothes"},
                                {"ignore", "--ignore"},
                                {"in_place", "--in-place"},
                                {"maps", "saved maps"},
                                {"match.fit", "--fit, --partial and masks"},
                                {"max_influences", "--max-influences"},
                                {"no_fit", "--no-fit"},
                                {"out_name", "--out"},
                                {"remove_webbing", "--remove-webbing"},
                                {"return_shapes", "--out-shapes"},
                                {"shapes", "--shapes"},
                                {"spare", "--spare"},
                                {"wrap", "--wrap"}}};
  return wording;
}

}  // namespace smoothmap::cli
