import grpc


class Error(Exception):
    """Any failure of smoothmap."""


class InputError(Error, ValueError):
    """A mesh, file, index or option is wrong, or past a stated limit."""


class UnavailableError(Error):
    """The server cannot be started or reached, or was still busy after the retries."""


class AccessError(Error):
    """The token or the client certificate was refused."""


class TooLargeError(Error):
    """The job does not fit the server's memory or disk."""


class DeadlineError(Error, TimeoutError):
    """The client's timeout has passed."""


class MissingMeshError(UnavailableError):
    """The server lacks a mesh. A caller sees this only if uploading does not help."""


_BY_CODE: dict[str, type[Error]] = {
    "INVALID_ARGUMENT": InputError,
    "NOT_FOUND": MissingMeshError,
    "UNAUTHENTICATED": AccessError,
    "PERMISSION_DENIED": AccessError,
    "RESOURCE_EXHAUSTED": TooLargeError,
    "DEADLINE_EXCEEDED": DeadlineError,
    "UNAVAILABLE": UnavailableError,
    # When a replica dies, a proxy resets the stream or just ends it.
    "CANCELLED": UnavailableError,
    "UNKNOWN": UnavailableError,
}


def error_of(failure: grpc.RpcError) -> Error:
    code, message = failure.code().name, failure.details() or ""
    if code == "INTERNAL" and "RST_STREAM" in message:
        return UnavailableError(message)
    if code == "UNIMPLEMENTED":
        return Error("the server does not know this call; it is older than the client")
    return _BY_CODE.get(code, Error)(message)
