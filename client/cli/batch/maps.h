#pragma once

#include "client/cli/batch/work.h"
#include "client/cli/part_flags.h"
#include "smoothmap/client.h"

namespace smoothmap::cli {

// Writes each pair's two maps.
class MapWork final : public BatchWork {
 public:
  struct Settings {
    v1::RefineMapRequest request;  // with the options
    bool one_based;
    PartFlags parts;
  };

  MapWork(Client client, Settings settings, InputFiles inputs)
      : client_(std::move(client)), settings_(std::move(settings)), inputs_(std::move(inputs)) {}

  std::vector<std::string> OutputsOf(const BatchItem& item) const override;
  StatusOr<Json> Run(const BatchItem& item) const override;

 private:
  Client client_;
  Settings settings_;
  InputFiles inputs_;
};

}  // namespace smoothmap::cli
