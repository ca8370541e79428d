import json
import os
import secrets
import subprocess
import tempfile
import weakref

from ._errors import UnavailableError
from ._files import local_environment, program


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if process.stdin is not None:
        process.stdin.close()
    if os.getpid() == owner:  # a forked child only lets go of it
        process.kill()
        process.wait()


class LocalServer:
    """smoothmap-server on a loopback port, behind a token, until this object or process ends."""

    def __init__(self) -> None:
        self.token = secrets.token_hex(16)
        with tempfile.NamedTemporaryFile("w") as tokens:
            print(self.token, file=tokens, flush=True)
            # In a session of its own, so that Ctrl-C ends a call and not the server.
            self._process = subprocess.Popen(
                [program("smoothmap-server"), "--private", "--listen", "127.0.0.1:0",
                 "--token-file", tokens.name], env=local_environment(), start_new_session=True,
                stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            self.stop = weakref.finalize(self, _end, self._process, os.getpid())
            self.address = f"127.0.0.1:{self._announced_port()}"

    def _announced_port(self) -> int:
        assert self._process.stderr is not None
        said = b""
        with self._process.stderr as log:  # the rest of it is of no use
            for line in log:
                if b'"event":"listening"' in line:
                    return int(json.loads(line)["port"])
                said += line
        self.stop()
        raise UnavailableError(f"smoothmap-server did not start: {said.decode(errors='replace')}")

    def is_running(self) -> bool:
        return self._process.poll() is None
