// The files that a transfer starts from.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "asset/formats/reading.h"
#include "transfer/job/host.h"

namespace smoothmap {

// One blend shape, named after its file. It is read when its turn comes.
struct ShapeFile {
  std::string name;
  std::function<StatusOr<std::shared_ptr<const std::string>>()> read;
};

struct TransferInput {
  Both<ModelFile> models;
  std::vector<ShapeFile> shapes = {};
  std::string shapes_name = "shapes";  // of them all, for messages
};

// Both models, the source with a further morph target for each shape.
StatusOr<Both<Asset>> ReadInput(TransferInput input, TransferHost& host, Notes& notes);

}  // namespace smoothmap
