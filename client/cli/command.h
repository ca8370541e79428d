#pragma once

#include <memory>
#include <string>
#include <vector>

#include "client/cli/exit_code.h"
#include "client/cli/flags.h"
#include "client/cli/json.h"
#include "client/cli/session.h"

namespace smoothmap::cli {

// What a command that ran to its end has to say. One of `json` and `text` is printed, unless `json`
// is null.
struct Outcome {
  Json json = Json::object();
  std::string text;
  std::vector<std::string> warnings;  // for standard error
  ExitCode exit_code = ExitCode::kOk;
};

class Command {
 public:
  struct Help {
    std::string name;
    std::string summary;
    std::string examples;
  };

  virtual ~Command() = default;
  virtual Help help() const = 0;
  virtual void Declare(Flags& flags) = 0;
  virtual StatusOr<Outcome> Run(const Session& session) = 0;
};

std::unique_ptr<Command> MakeRefineCommand();
std::unique_ptr<Command> MakeEvaluateCommand();
std::unique_ptr<Command> MakeTransferCommand();
std::unique_ptr<Command> MakeInfoCommand();
std::unique_ptr<Command> MakeBatchCommand();
std::unique_ptr<Command> MakeBenchmarkCommand();
std::unique_ptr<Command> MakeViewCommand();

}  // namespace smoothmap::cli
