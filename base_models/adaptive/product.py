"""A matrix product whose last digits do not depend on the number of threads."""

from __future__ import annotations

import numpy as np

from base_models.arrays import Array

_TILE = 16  # so few rows that BLAS keeps to one thread


def product(rows: Array, matrix: Array) -> Array:
    """`rows @ matrix`, in equal tiles, so that a worker gets exactly what its parent would."""
    tiles = np.zeros((-(-len(rows) // _TILE), _TILE, len(matrix)))
    tiles.reshape(-1, len(matrix))[: len(rows)] = rows
    return (tiles @ matrix).reshape(-1, matrix.shape[1])[: len(rows)]
