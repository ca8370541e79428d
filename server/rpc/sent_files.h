// The files of a TransferAsset call, which come over its stream unless the cache has them.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/rpc/handlers.h"
#include "transfer/job/input.h"

namespace smoothmap::server {

class SentFiles {
 public:
  // Holds the spec's names and sizes against the server's limits. `spec` must outlive the result.
  static StatusOr<SentFiles> Expect(const Call& call, const v1::TransferSpec& spec);

  // Tells the caller which are wanted, and takes them.
  Status Receive(Call& call, TransferStream& stream);

  size_t total_bytes() const { return total_bytes_; }
  // These two are for after Receive. The input refers to this object.
  std::vector<Demand::Held> held() const;
  TransferInput Input() const;

 private:
  struct File {
    std::string field;
    std::string chunk_field;
    const v1::AssetFile* said;
    std::shared_ptr<const std::string> content = nullptr;
  };

  explicit SentFiles(const v1::TransferSpec& spec);
  StatusOr<std::vector<std::string>> ReceiveChunks(Call& call, TransferStream& stream) const;
  static Status WrongSize(const File& file, size_t sent);

  const v1::TransferSpec* spec_;
  std::vector<File> files_;  // the two models, and then the further ones
  size_t total_bytes_ = 0;
};

// For a name that a file gets in a folder of the caller's.
Status CheckFileName(std::string_view field, const std::string& name);

}  // namespace smoothmap::server
