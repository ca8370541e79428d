// A whole transfer, from the bytes of named files to the bytes of named files. Every door runs it:
//
//   SM_ASSIGN_OR_RETURN(TransferOutput output, RunTransfer(spec, {.models = {hero, scan}}, host));
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "smoothmap/named_file.h"
#include "transfer/job/host.h"
#include "transfer/job/input.h"
#include "transfer/job/spec.h"
#include "transfer/morphs/shapes.h"

namespace smoothmap {

struct TransferOutput {
  std::vector<NamedFile> files;  // the model comes last, after those that it names
  // If they were asked for. Hundreds do not fit in memory, so each is made as it is written.
  std::shared_ptr<const ShapeWriter> shapes;
  std::string preview;
  Notes notes;
  v1::TransferSummary summary;
  Both<size_t> hull_vertices{};
};

// The files are those of `input`: the spec's list of them is not read. Errors name the file.
StatusOr<TransferOutput> RunTransfer(const v1::TransferSpec& spec, TransferInput input,
                                     TransferHost& host, const Wording& wording = {});

}  // namespace smoothmap
