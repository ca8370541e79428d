#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/flags.h"
#include "transfer/job/spec.h"

namespace smoothmap::cli {

// What a transfer is to make of two meshes.
class CarryFlags {
 public:
  // Returns them all.
  std::vector<Flag> Declare(Flags& flags);

  Status AddTo(v1::TransferSpec& spec) const;

 private:
  std::string carry_;
  std::vector<std::string> clothes_;
  std::vector<std::string> spared_;
  bool wrap_ = false;
  bool in_place_ = false;
  bool bake_ = false;
  bool no_fit_ = false;
  bool remove_webbing_ = false;
  std::optional<uint32_t> bake_size_;
  std::optional<uint32_t> max_influences_;
};

// The rules of a transfer, in the words of the command line.
const Wording& FlagWording();

}  // namespace smoothmap::cli
