#pragma once

#include <functional>
#include <vector>

#include "server/rpc/call.h"
#include "smoothmap/v1/progress.pb.h"

namespace smoothmap::server {

// Streams a call's progress, and times its stages.
class Stages {
 public:
  // `Response` is any message with a field `progress`.
  template <typename Response, typename Writer>
  static Stages To(Call& call, Writer& writer) {
    return {call, [&call, &writer](const v1::Progress& progress) {
              Response response;
              *response.mutable_progress() = progress;
              return call.Send(writer, response);
            }};
  }

  // Waits in the queue, and tells each place in it.
  StatusOr<Ticket> Admit(const Demand& demand);

  // Stamps and sends `progress`; a new stage ends the one before.
  Status Report(v1::Progress progress);
  Status Report(v1::Stage stage, double fraction = 0);

  std::vector<v1::StageTime> Times() const;

 private:
  using Sink = std::function<Status(const v1::Progress&)>;

  Stages(Call& call, Sink sink) : call_(call), sink_(std::move(sink)) {}

  Call& call_;
  Sink sink_;
  std::vector<std::pair<v1::Stage, double>> starts_;
};

}  // namespace smoothmap::server
