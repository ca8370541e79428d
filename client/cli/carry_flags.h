#pragma once

#include <optional>
#include <string>

#include "client/cli/flags.h"
#include "transfer/job/transfer.h"

namespace smoothmap::cli {

// --carry, --bake, --bake-size and --no-fit.
class CarryFlags {
 public:
  void Declare(Flags& flags);

  // `asks_for_fit` is whether any other flag does.
  StatusOr<TransferOptions> Options(bool asks_for_fit) const;
  bool fits() const { return !no_fit_; }

 private:
  std::string carry_;
  bool bake_ = false;
  bool no_fit_ = false;
  std::optional<uint32_t> bake_size_;
};

inline constexpr const char* kNoFitConflict =
    "--fit, --partial and masks cannot go with --no-fit or with saved maps";

}  // namespace smoothmap::cli
