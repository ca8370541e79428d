#pragma once

#include <absl/cleanup/cleanup.h>
#include <hwy/targets.h>

namespace smoothmap::test {

// Calls body(name) with dispatch held to each instruction set that this machine has.
template <typename Body>
void ForEachSimdTarget(const Body& body) {
  const absl::Cleanup restore = [] {
    hwy::SetSupportedTargetsForTest(0);
    hwy::GetChosenTarget().DeInit();
  };
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    hwy::GetChosenTarget().Update(target);
    body(hwy::TargetName(target));
  }
}

}  // namespace smoothmap::test
