#include "client/cli/commands/program.h"

#include <absl/strings/str_join.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>

#include "client/cli/command.h"
#include "client/cli/suggestion.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

void Tell(std::string_view label, const std::string& message) {
  std::fprintf(stderr, "smoothmap: %s: %s\n", label.data(), Printable(message).c_str());
}

bool Print(const std::string& text) {
  return std::fwrite(text.data(), 1, text.size(), stdout) == text.size() &&
         std::fflush(stdout) == 0;
}

int Fail(const Status& status, bool as_json) {
  const int code = static_cast<int>(ExitCodeOf(status));
  Tell("error", MessageOf(status));
  if (as_json) Print(Dump({{"error", ErrorJson(status)}}));
  return code;
}

StatusOr<Outcome> RunCommand(Command& command, const Session& session) {
  StatusOr<Outcome> outcome = Guarded([&] { return command.Run(session); });
  if (ExitCodeOf(outcome.status()) != ExitCode::kUnavailable) return outcome;
  return At("server " + session.server(), outcome.status());
}

// For a command or flag that is mistyped, what was meant.
std::string Explained(const CLI::ParseError& error, const CLI::App& app) {
  const std::vector<CLI::App*> given = app.get_subcommands();
  std::vector<std::string> known;
  if (given.empty()) {
    for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  } else {
    for (const CLI::Option* option : std::as_const(*given[0]).get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back(name);
    }
  }
  for (const std::string& word : app.remaining(true)) {
    const std::string dashes = given.empty() ? "" : "--";
    if (word.starts_with("--") == given.empty()) continue;
    const std::string typed = word.substr(0, word.find('='));
    const std::string meant = Suggestion(typed.substr(dashes.size()), known);
    if (!meant.empty())
      return fmt::format("{} is no {}; did you mean {}{}?", Quoted(typed),
                         given.empty() ? "command" : "flag", dashes, meant);
    if (given.empty())
      return fmt::format("{} is no command; there are {}", Quoted(word),
                         absl::StrJoin(known, ", "));
  }
  return fmt::format("{}; see --help", error.what());
}

}  // namespace

int RunProgram(int argc, const char* const* argv, const EmbeddedServer& embedded) {
  const std::array commands = {MakeRefineCommand(), MakeEvaluateCommand(), MakeTransferCommand(),
                               MakeInfoCommand(),   MakeBatchCommand(),    MakeBenchmarkCommand(),
                               MakeViewCommand()};
  Session session(embedded);
  CLI::App app("Smooth, dense correspondences between two 3D meshes.", "smoothmap");
  app.set_version_flag("--version", "smoothmap " SMOOTHMAP_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  std::string examples;
  for (const auto& command : commands) {
    const Command::Help help = command->help();
    CLI::App& sub = *app.add_subcommand(help.name, help.summary);
    sub.footer(fmt::format("Examples:\n{}\n{}", help.examples, kExitCodeHelp));
    examples += help.examples.substr(0, help.examples.find('\n') + 1);
    Flags flags(sub);
    command->Declare(flags);
    session.Declare(flags);
  }
  app.footer(fmt::format("Examples:\n{}\n{}", examples, kExitCodeHelp));

  const bool json_asked = std::count(argv, argv + argc, std::string_view("--json")) > 0;
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const CLI::ParseError& error) {
    return Fail(UsageError(Explained(error, app)), json_asked);
  }
  for (const auto& command : commands) {
    if (!app.got_subcommand(command->help().name)) continue;
    const StatusOr<Outcome> outcome = RunCommand(*command, session);
    if (!outcome.ok()) return Fail(outcome.status(), session.json());
    for (const std::string& warning : outcome->warnings) Tell("warning", warning);
    if (outcome->json.is_null() || Print(session.json() ? Dump(outcome->json) : outcome->text)) {
      return static_cast<int>(outcome->exit_code);
    }
    return Fail(absl::DataLossError("standard output cannot be written"), false);
  }
  std::fputs(app.help().c_str(), stderr);
  return static_cast<int>(ExitCode::kUsage);
}

}  // namespace smoothmap::cli
