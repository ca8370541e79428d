#pragma once

#include "client/cli/batch/work.h"
#include "client/cli/transfer_on_disk.h"

namespace smoothmap::cli {

// Writes what `transfer` would of each pair, and a picture of that.
class TransferWork final : public BatchWork {
 public:
  // `common` names no models, and the extension of its out_name is the default. `session` must
  // outlive it.
  TransferWork(const Session& session, TransferOnDisk common)
      : session_(session), common_(std::move(common)) {}

  // The model comes first.
  std::vector<std::string> OutputsOf(const BatchItem& item) const override;
  StatusOr<Json> Run(const BatchItem& item) const override;

  // Refuses OBJ and PLY results whose textures would get the same names.
  Status CheckCompanions(const std::vector<BatchItem>& items) const;

 private:
  TransferOnDisk JobOf(const BatchItem& item) const;

  const Session& session_;
  TransferOnDisk common_;
};

}  // namespace smoothmap::cli
