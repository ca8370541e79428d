#pragma once

#include <string>

#include "smoothmap/client.h"

namespace smoothmap::cli {

// Progress on standard error: one redrawn bar on a terminal, and else a line for each step.
class ProgressDisplay {
 public:
  explicit ProgressDisplay(bool quiet);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  // Wipes the bar.
  ~ProgressDisplay();

  ProgressCallback Callback();

 private:
  void Show(const v1::Progress& progress);

  bool quiet_;
  size_t terminal_width_;  // 0 if it is no terminal
  std::string last_step_;
};

}  // namespace smoothmap::cli
