#include "client/cli/part_flags.h"

#include <absl/strings/ascii.h>

#include "asset/scene/ignore.h"
#include "client/cli/exit_code.h"

namespace smoothmap::cli {

void PartFlags::Declare(Flags& flags) {
  constexpr auto kUses = std::to_array<std::string_view>(
      {"auto", "on", "off", "auto,auto", "auto,on", "auto,off", "on,auto", "on,on", "on,off",
       "off,auto", "off,on", "off,off"});
  flags
      .Add("--hull", hull_,
           "Match one surface around all parts: auto, on or off; or SOURCE's,TARGET's")
      .OneOf(kUses)
      .Shown("USE");
  flags
      .Add("--ignore", ignored_,
           "Leave a node, group or material out of the match; * is any text; may be repeated")
      .Repeatable()
      .Shown("NAME");
}

v1::HullUse PartFlags::hull(size_t side) const {
  const size_t comma = hull_.find(',');  // without one, both sides get it all
  const std::string name = side == kSource ? hull_.substr(0, comma) : hull_.substr(comma + 1);
  v1::HullUse use = v1::HULL_USE_UNSPECIFIED;
  v1::HullUse_Parse("HULL_USE_" + absl::AsciiStrToUpper(name), &use);
  return use;
}

void PartFlags::AddTo(v1::TransferSpec& spec) const {
  spec.mutable_match()->set_source_hull(hull(kSource));
  spec.mutable_match()->set_target_hull(hull(kTarget));
  spec.mutable_ignore()->Add(ignored_.begin(), ignored_.end());
}

StatusOr<std::vector<Mesh>> PartFlags::MeshesOf(std::span<const Asset> assets) const {
  if (const Status named = checks_names_ ? CheckPatterns(assets, ignored_) : OkStatus();
      !named.ok())
    return UsageError("--ignore " + MessageOf(named));
  std::vector<Mesh> meshes;
  for (const Asset& asset : assets) {
    StatusOr<Mesh> mesh = MeshWithout(asset, ignored_);
    SM_RETURN_IF_ERROR(
        At(assets.size() == 1 ? "--ignore" : kSideNames[meshes.size()], mesh.status()));
    meshes.push_back(*std::move(mesh));
  }
  return meshes;
}

}  // namespace smoothmap::cli
