"""Smooth, dense correspondences between 3D meshes.

    found = smoothmap.match((source_vertices, source_faces), (target_vertices, target_faces))
    target_colours = found.pull @ source_colours

The functions are the methods of one shared `Client`.
"""
from ._client import Client, _shared
from ._errors import (AccessError, DeadlineError, Error, InputError, TooLargeError,
                      UnavailableError)
from ._files import read_mesh
from ._mesh import Mesh
from ._pull import Pull
from ._results import Evaluation, Fit, MapWarning, Match, Metrics, Progress, Transfer

__version__ = "1.2.0"

match = _shared.match
fit = _shared.fit
evaluate = _shared.evaluate
transfer = _shared.transfer

__all__ = [
    "AccessError", "Client", "DeadlineError", "Error", "Evaluation", "Fit", "InputError",
    "MapWarning", "Match", "Mesh", "Metrics", "Progress", "Pull", "TooLargeError", "Transfer",
    "UnavailableError", "evaluate", "fit", "match", "read_mesh", "transfer"]
