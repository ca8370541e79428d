#pragma once

#include "asset/scene/allowance.h"
#include "core/base/stop.h"

namespace smoothmap::fbx {

// What a file may expand to while it is read. All that is inflated, copied or sampled is paid for
// first, and nothing is given back, so this bounds the time too.
class Budget {
 public:
  Budget(size_t file_bytes, Allowance allowance, StopCheck stop)
      : left_((size_t{512} << 20U) + 1024 * file_bytes),
        allowance_(std::move(allowance)),
        stop_(std::move(stop)) {}

  Status Pay(size_t bytes) {
    if (bytes > granted_) return Draw(bytes);
    granted_ -= bytes;
    return OkStatus();
  }

 private:
  Status Draw(size_t bytes) {
    constexpr size_t kLeastDraw = size_t{64} << 10U;
    if (bytes > left_ || kLeastDraw > left_ - bytes)
      return InvalidArgument("it expands past the limit of 512 MiB and 1,024 times its size");
    left_ -= bytes + kLeastDraw;
    granted_ += kLeastDraw;
    SM_RETURN_IF_ERROR(CheckStop(stop_));
    return Ask(allowance_, bytes + kLeastDraw);
  }

  size_t left_;
  size_t granted_ = 0;
  Allowance allowance_;
  StopCheck stop_;
};

}  // namespace smoothmap::fbx
