#include "transfer/body/joint.h"

#include <algorithm>

namespace smoothmap {

std::vector<uint32_t> ParentsFirst(std::span<const Joint> joints) {
  const IndexLists children = IndexLists::Collect(joints.size() + 1, [&](const auto& add) {
    for (uint32_t j = 0; j < joints.size(); ++j)
      add(std::min<size_t>(joints[j].parent, joints.size()), j);
  });
  std::vector<uint32_t> order(children[joints.size()].begin(), children[joints.size()].end());
  for (size_t next = 0; next < order.size(); ++next) {
    const std::span<const uint32_t> more = children[order[next]];
    order.insert(order.end(), more.begin(), more.end());
  }
  return order;
}

}  // namespace smoothmap
