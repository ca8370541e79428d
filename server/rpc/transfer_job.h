#pragma once

#include <string>
#include <vector>

#include "asset/formats/writing.h"
#include "server/rpc/pair_job.h"
#include "server/rpc/transfer_spec.h"

namespace smoothmap::server {

// One attempt at a transfer. How much memory that takes only shows as the files are read.
class TransferJob {
 public:
  struct Result {
    std::vector<NamedFile> files;
    Notes notes;
    v1::TransferSummary summary;
  };

  // What to be admitted with, before anything is known.
  static size_t LeastBytes(const v1::TransferSpec& spec);

  TransferJob(Call& call, Stages& stages, const v1::TransferSpec& spec, Ticket ticket)
      : call_(call),
        stages_(stages),
        spec_(spec),
        ticket_(std::move(ticket)),
        held_(LeastBytes(spec)) {}

  // The result's memory is granted for as long as this object lasts.
  StatusOr<Result> Run(const Both<std::string_view>& files, TransferOptions options);

  // If Run failed only because memory is in use: what to wait for before the next attempt.
  std::optional<size_t> shortfall() const { return shortfall_; }

 private:
  // Makes sure of so many bytes beside those that are held.
  Status Reserve(size_t bytes);
  Status Hold(size_t bytes);

  StatusOr<Both<Asset>> Read(const Both<std::string_view>& files);
  StatusOr<Both<Mesh>> MeshesOf(const Both<Asset>& assets) const;
  StatusOr<Correspondence> Link(const Both<Mesh>& meshes);
  StatusOr<Asset> Carried(const Both<std::string_view>& files, const TransferOptions& options);
  Both<std::string> names() const;

  Call& call_;
  Stages& stages_;
  const v1::TransferSpec& spec_;
  Ticket ticket_;
  size_t held_;
  size_t most_reserved_ = 0;
  Status refusal_;
  std::optional<size_t> shortfall_;
  Result result_;
};

}  // namespace smoothmap::server
