"""Checked conversions of what callers pass. Errors name the argument."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]


def numbers(given: Any, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(given)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is no array: {error}") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} holds {array.dtype}, must hold numbers")
    return array


def shaped(array: NDArray[Any], name: str, width: int | None) -> NDArray[Any]:
    """With `width` columns, or else flat."""
    tail = () if width is None else (width,)
    if array.size == 0:
        return array.reshape((0, *tail))
    if array.ndim == 0 or array.shape[1:] != tail:
        raise InputError(f"{name} has the shape {array.shape}, must have (n, {width or ''})")
    return array


def indices(given: Any, name: str, width: int | None = None, count: int = 2**32) -> Indices:
    array = shaped(numbers(given, name), name, width)
    wrong = ~((array >= 0) & (array < count) & (array == np.floor(array)))
    if wrong.any():
        place = tuple(np.argwhere(wrong)[0].tolist())
        raise InputError(f"{name}{list(place)} is {array[place]}, must be a whole number "
                         f"from 0 to {count - 1}")
    return array.astype(np.int64)
