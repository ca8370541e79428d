#include <csignal>
#include <cstdio>
#include <thread>

#include "client/cli/carry_flags.h"
#include "client/cli/command.h"
#include "client/cli/landmark_flags.h"
#include "client/cli/method_flags.h"
#include "client/viewer/site.h"
#include "core/surface/mesh/validate.h"

namespace smoothmap::cli {
namespace {

// Calls `ready` once an interrupt can no longer end the process, and returns after one.
Status RunUntilInterrupted(absl::FunctionRef<Status()> ready) {
  static std::atomic<bool> interrupted = false;
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int received) {
      interrupted = true;
      std::signal(received, SIG_DFL);
    });
  }
  SM_RETURN_IF_ERROR(ready());
  while (!interrupted) std::this_thread::sleep_for(std::chrono::milliseconds(50));
  return OkStatus();
}

class ViewCommand final : public Command {
 public:
  Help help() const override {
    return {"view", "Watch the result, look at the map and place landmarks, in a browser",
            "  smoothmap view hero.glb scan.ply\n"
            "  smoothmap view head.obj scan.ply --landmarks ten.txt --partial target\n"};
  }

  void Declare(Flags& flags) override {
    pair_.Declare(flags);
    landmarks_.Declare(flags);
    flags.Add("--listen", listen_, "A loopback address; default a free port of 127.0.0.1")
        .Shown("HOST:PORT");
    carry_.Declare(flags);
    method_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    constexpr HttpServer::Limits kLimits{.body_bytes = size_t{4} << 20, .idle_seconds = 60};
    std::optional<HostAndPort> address = HostAndPort::Parse(listen_);
    if (!address.has_value() || !address->IsLoopback()) {
      return UsageError(fmt::format(
          "--listen is {}, must be a loopback HOST:PORT; from another machine, use an SSH tunnel",
          Quoted(listen_)));
    }
    SM_ASSIGN_OR_RETURN(Workbench::Setup setup, Load(session));
    SM_ASSIGN_OR_RETURN(Client client, session.Connect());
    Workbench workbench(std::move(setup), session, std::move(client));
    const Site site(workbench);
    const StatusOr<HttpServer> server =
        HttpServer::Start(*address, kLimits, std::bind_front(&Site::Answer, &site));
    if (!server.ok()) return UsageError("--listen: " + MessageOf(server.status()));
    address->port = server->port();
    SM_RETURN_IF_ERROR(
        RunUntilInterrupted([&] { return Announce(site.UrlAt(*address), session); }));
    workbench.Close();
    Outcome outcome;
    outcome.json = nullptr;
    return outcome;
  }

 private:
  StatusOr<Workbench::Setup> Load(const Session& session) {
    v1::TransferSpec spec;
    spec.set_out_name("result.glb");
    v1::RefineMapRequest& request = *spec.mutable_match() = method_.Request();
    landmarks_.NameIn(request);
    pair_.parts().AddTo(spec);
    SM_RETURN_IF_ERROR(carry_.AddTo(spec));
    SM_RETURN_IF_ERROR(OptionsOf(spec, FlagWording()).status());
    SM_ASSIGN_OR_RETURN(Both<KeptModel> models, pair_.LoadAndKeep(session.inputs()));
    for (const size_t side : {kSource, kTarget})
      SM_RETURN_IF_ERROR(At(Printable(pair_.paths()[side]), ValidateMesh(pair_.meshes()[side])));
    const bool fits = request.has_fit() || landmarks_.has_mask();
    request.mutable_fit();  // only with one does a request keep the landmarks' exact places
    SM_RETURN_IF_ERROR(pair_.ReadMarks(request));
    Landmarks landmarks = LandmarksOf(request);
    SetLandmarks({}, request);
    request.clear_landmarks();
    if (!fits) request.clear_fit();
    return Workbench::Setup{std::move(pair_), std::move(models), std::move(spec),
                            std::move(landmarks)};
  }

  static Status Announce(const std::string& url, const Session& session) {
    if (!session.quiet())
      std::fputs("Open this address in a browser. Ctrl-C stops the viewer.\n", stderr);
    const std::string text = session.json() ? Dump({{"url", url}}, -1) : url + "\n";
    if (std::fputs(text.c_str(), stdout) >= 0 && std::fflush(stdout) == 0) return OkStatus();
    return absl::DataLossError("standard output cannot be written");
  }

  PairFiles pair_;
  MethodFlags method_;
  LandmarkFlags landmarks_;
  CarryFlags carry_;
  std::string listen_ = "127.0.0.1:0";
};

}  // namespace

std::unique_ptr<Command> MakeViewCommand() { return std::make_unique<ViewCommand>(); }

}  // namespace smoothmap::cli
