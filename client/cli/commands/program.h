#pragma once

#include "client/cli/session.h"

namespace smoothmap::cli {

// Parses the command line, runs the command, prints its outcome and returns the exit code.
int RunProgram(int argc, const char* const* argv, const EmbeddedServer& embedded);

}  // namespace smoothmap::cli
