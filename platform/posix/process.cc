#include "platform/posix/process.h"

#include <absl/cleanup/cleanup.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <filesystem>

#include "platform/posix/file.h"

namespace smoothmap {

// Files in memory stand in for pipes, which would need reading and writing at once.
StatusOr<FilterResult> RunFilter(const std::string& name, std::string_view input) {
  SM_ASSIGN_OR_RETURN(const PosixFile in, PosixFile::InMemory());
  SM_ASSIGN_OR_RETURN(const PosixFile out, PosixFile::InMemory());
  SM_RETURN_IF_ERROR(in.Write(input));
  if (lseek(in.descriptor(), 0, SEEK_SET) != 0) return LastSystemError();

  std::error_code ignored;
  std::string program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename(name);
  if (access(program.c_str(), X_OK) != 0) program = name;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const absl::Cleanup destroy = [&] { posix_spawn_file_actions_destroy(&actions); };
  posix_spawn_file_actions_adddup2(&actions, in.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, out.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  const std::array<char*, 2> arguments = {program.data(), nullptr};
  pid_t child = 0;
  errno = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  if (errno != 0) return LastSystemError();
  // A caller that ignores SIGCHLD gets no status, and then the output has to tell.
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (lseek(out.descriptor(), 0, SEEK_SET) != 0) return LastSystemError();
  SM_ASSIGN_OR_RETURN(std::string output, out.ReadRest(SIZE_MAX / 2));
  return FilterResult{WIFEXITED(status) ? WEXITSTATUS(status) : 1,
                      WIFSIGNALED(status) ? WTERMSIG(status) : 0, std::move(output)};
}

}  // namespace smoothmap
