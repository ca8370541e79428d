#pragma once

#include "client/library/operation.h"

namespace smoothmap {

// Hands every event but progress to `collect`. The stream must end with a summary.
template <typename Response, typename Reader, typename Collect>
Status ReadStream(grpc::ClientContext& context, Reader& reader, const ProgressCallback& on_progress,
                  const Collect& collect) {
  bool summarised = false;
  bool cancelled = false;
  for (Response response; !cancelled && reader.Read(&response);) {
    summarised = summarised || response.has_summary();
    if (!response.has_progress()) collect(response);
    cancelled = response.has_progress() && on_progress && !on_progress(response.progress());
  }
  if (cancelled) {
    context.TryCancel();
    for (Response ignored; reader.Read(&ignored);) continue;
  }
  Status status = FromGrpc(reader.Finish());
  if (cancelled) return absl::CancelledError("cancelled by the progress callback");
  if (status.ok() && !summarised)
    return absl::UnavailableError("the reply ended before its summary");
  return status;
}

}  // namespace smoothmap
