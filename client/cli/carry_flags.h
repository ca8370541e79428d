#pragma once

#include <optional>
#include <string>

#include "client/cli/flags.h"
#include "transfer/job/spec.h"

namespace smoothmap::cli {

// --carry, --bake, --bake-size, --remove-webbing, --max-influences and --no-fit.
class CarryFlags {
 public:
  void Declare(Flags& flags);

  Status AddTo(v1::TransferSpec& spec) const;

 private:
  std::string carry_;
  bool bake_ = false;
  bool no_fit_ = false;
  bool remove_webbing_ = false;
  std::optional<uint32_t> bake_size_;
  std::optional<uint32_t> max_influences_;
};

// The rules of a transfer, in the words of the command line.
const Wording& FlagWording();

}  // namespace smoothmap::cli
