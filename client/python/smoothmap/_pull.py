from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Indices
from ._errors import InputError


@dataclass(frozen=True, eq=False)
class Pull:
    """A sparse matrix whose rows sum to 1: row i has weights[i] in columns[i].

    `pull @ data` takes data with a row for each vertex of one mesh, and gives the other's.
    """
    columns: Indices
    weights: Floats
    shape: tuple[int, int]

    def __matmul__(self, data: ArrayLike) -> NDArray[Any]:
        rows = np.asarray(data)
        if rows.shape[:1] != self.shape[1:]:
            raise InputError(f"the data has the shape {rows.shape}, must have {self.shape[1]} rows")
        if self.columns.shape[1] == 1:  # labels stay labels
            return np.take(rows, self.columns[:, 0], axis=0)
        return np.asarray(np.einsum("ic,ic...->i...", self.weights, rows[self.columns]))

    def tocsr(self) -> Any:
        """As SciPy's csr_array, which must be installed for this."""
        from scipy.sparse import csr_array

        starts = np.arange(0, self.columns.size + 1, self.columns.shape[1])
        return csr_array((self.weights.flatten(), self.columns.flatten(), starts), self.shape)
