#pragma once

#include "transfer/limbs/embedding.h"
#include "transfer/limbs/puppet.h"

namespace smoothmap {

struct FirstBuild {
  Build build;
  std::vector<uint32_t> necks;  // the pivots that lie where both bodies are narrow
};

// The puppet laid along the knots that were found in `target`.
FirstBuild AlongKnots(const Puppet& puppet, const Body& target, const Knots& found);

}  // namespace smoothmap
