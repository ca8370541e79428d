#include "client/cli/progress_display.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "client/cli/json.h"

namespace smoothmap::cli {
namespace {

size_t TerminalWidth() {
  const char* const term = std::getenv("TERM");
  if (isatty(STDERR_FILENO) == 0 || (term != nullptr && std::string_view(term) == "dumb")) return 0;
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string Details(const v1::Progress& progress) {
  if (progress.queue_position() > 0) return fmt::format(" place {}", progress.queue_position());
  if (!progress.has_round()) return fmt::format(" {:.0f}%", 100 * progress.fraction());
  const v1::Round& round = progress.round();
  if (progress.stage() == v1::STAGE_FIT)
    return fmt::format(" round {}/{}, {} changed", round.number(), round.count(),
                       round.changed_matches());
  return fmt::format(" round {}/{}, k {}, energy {:.2f}, {} changed", round.number(), round.count(),
                     round.basis_size(), round.dirichlet_energy(), round.changed_matches());
}

}  // namespace

ProgressDisplay::ProgressDisplay(bool quiet) : quiet_(quiet), terminal_width_(TerminalWidth()) {}

ProgressDisplay::~ProgressDisplay() {
  if (terminal_width_ > 0 && !last_step_.empty()) std::fputs("\r\x1b[K", stderr);
}

ProgressCallback ProgressDisplay::Callback() {
  return [this](const v1::Progress& progress) {
    if (!quiet_) Show(progress);
    return true;
  };
}

void ProgressDisplay::Show(const v1::Progress& progress) {
  const std::string stage = EnumName(*v1::Stage_descriptor(), progress.stage());
  const double fraction = progress.fraction() > 0 ? std::min(progress.fraction(), 1.0) : 0;
  // A log gets a line for each tenth of a stage.
  const std::string step =
      fmt::format("{} {} {}", stage, progress.queue_position(), static_cast<int>(10 * fraction));
  const bool is_new = std::exchange(last_step_, step) != step;
  std::string text;
  if (terminal_width_ > 0) {
    const std::string bar =
        fmt::format("{:<8}[{:.<20}]{}", stage, std::string(static_cast<size_t>(20 * fraction), '#'),
                    Details(progress));
    text = "\r" + bar.substr(0, terminal_width_ - 1) + "\x1b[K";
  } else if (is_new) {
    const bool begins = fraction == 0 && progress.queue_position() == 0;
    text = fmt::format("{:6.2f} s  {}{}\n", progress.elapsed_seconds(), stage,
                       begins ? "" : Details(progress));
  }
  std::fputs(text.c_str(), stderr);
}

}  // namespace smoothmap::cli
