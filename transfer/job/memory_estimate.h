#pragma once

#include "transfer/job/edit.h"

namespace smoothmap {

// An upper estimate of the assets themselves, of a transfer between them, and of writing its
// result. It leaves out their JSON, and what the transfer asks of its allowance.
size_t TransferBytes(const Asset& source, const Asset& target, const TransferOptions& options);

// What drawing it takes, beside the picture.
size_t ResultPreviewBytes(const Asset& result);

}  // namespace smoothmap
