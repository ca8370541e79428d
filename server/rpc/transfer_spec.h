#pragma once

#include "server/rpc/call.h"
#include "smoothmap/v1/transfer.pb.h"
#include "transfer/job/transfer.h"

namespace smoothmap::server {

inline const v1::AssetFile& FileIn(const v1::TransferSpec& spec, size_t side) {
  return side == kSource ? spec.source() : spec.target();
}

// Also finds all that is wrong with a spec before its files are sent.
StatusOr<TransferOptions> TransferOptionsOf(Call& call, const v1::TransferSpec& spec);

// The spec's match, with the landmarks of its files, which refer to `meshes`.
StatusOr<v1::RefineMapRequest> MatchOf(const v1::TransferSpec& spec, const Both<Mesh>& meshes,
                                       Notes& notes);

}  // namespace smoothmap::server
