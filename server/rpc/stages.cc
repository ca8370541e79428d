#include "server/rpc/stages.h"

namespace smoothmap::server {

StatusOr<Ticket> Stages::Admit(const Demand& demand) {
  const auto on_position = [this](size_t position) {
    v1::Progress progress;
    progress.set_stage(v1::STAGE_QUEUE);
    progress.set_queue_position(position);
    return Report(std::move(progress));
  };
  return call_.backend().admission.Enter(demand, on_position, call_.stop());
}

Status Stages::Report(v1::Progress progress) {
  progress.set_elapsed_seconds(call_.ElapsedSeconds());
  if (starts_.empty() || starts_.back().first != progress.stage()) {
    starts_.emplace_back(progress.stage(), progress.elapsed_seconds());
  }
  return sink_(progress);
}

Status Stages::Report(v1::Stage stage, double fraction) {
  v1::Progress progress;
  progress.set_stage(stage);
  progress.set_fraction(fraction);
  return Report(std::move(progress));
}

std::vector<v1::StageTime> Stages::Times() const {
  std::vector<v1::StageTime> times(starts_.size());
  for (size_t i = 0; i < times.size(); ++i) {
    const double end = i + 1 < times.size() ? starts_[i + 1].second : call_.ElapsedSeconds();
    times[i].set_stage(starts_[i].first);
    times[i].set_seconds(end - starts_[i].second);
  }
  return times;
}

}  // namespace smoothmap::server
