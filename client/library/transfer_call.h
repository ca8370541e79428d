#pragma once

#include <string>
#include <vector>

#include "client/library/operation.h"

namespace smoothmap {

// The caller's side of TransferAsset.
class TransferCall {
 public:
  // `files` must outlive it.
  TransferCall(const TransferFiles& files, v1::TransferSpec spec);

  const v1::TransferSpec& spec() const { return first_.spec(); }

  Status Try(Stub& stub, grpc::ClientContext& context, const ProgressCallback& on_progress,
             TransferResult& result) const;

 private:
  using Stream = grpc::ClientReaderWriter<v1::TransferAssetRequest, v1::TransferAssetResponse>;

  void Send(const v1::FilesWanted& wanted, Stream& stream) const;
  void Collect(const v1::TransferAssetResponse& response, TransferResult& result) const;

  const TransferFiles& files_;
  std::vector<const NamedFile*> further_;
  v1::TransferAssetRequest first_;
};

}  // namespace smoothmap
