"""The observations of many logs in one table, so that they go through the same array calls."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from base_models.arrays import Array, Integers

_BLOCK_CELLS = 32_000  # of one array call, so that its temporaries stay in cache


class Samples:
    """Weighted observations, with a row for each problem.

    A row is padded, at no weight, to a width that depends on its own length alone. So a problem's
    sums are the same to the last bit, whichever others are solved with it.

    Parameters
    ----------
    weights
        For each problem, the weights of its observations.
    *columns
        For each problem, something else that is known of its observations.
    """

    def __init__(self, weights: Sequence[Array], *columns: Sequence[Array]) -> None:
        # Once glibc has seen a block this large freed, it keeps that much memory at hand. Otherwise
        # it returns the temporaries of every array call to the system, which doubles their cost.
        np.empty(48 * _BLOCK_CELLS)
        self._widths = np.array([_padded_width(len(row)) for row in weights])
        self._table = np.zeros((1 + len(columns), len(weights), 1, self._widths.max()))
        for problem, rows in enumerate(zip(weights, *columns, strict=True)):
            length, cells = len(rows[0]), self._table[:, problem, 0]
            cells[:, :length] = rows
            cells[1:, length:] = cells[1:, length - 1, None]

    def reduce(
        self, function: Callable[..., Array], values: Mapping[str, Array], problems: Integers
    ) -> Array:
        """Evaluate a sum over the observations at many points, block by block.

        Parameters
        ----------
        function
            Takes a block's values, weights and columns, and sums over their last axis.
        values
            Arrays that broadcast to (rows, points, 1), by name.
        problems
            The problem of each row.

        Returns
        -------
        Array
            The sums, as (rows, points).
        """
        points = max((value.shape[1] for value in values.values()), default=1)
        sums = np.empty((len(problems), points))
        widths = self._widths[problems]
        changes = np.flatnonzero(widths[1:] != widths[:-1]) + 1
        for start, stop in pairwise([0, *changes.tolist(), len(problems)]):
            width = int(widths[start])
            fitting = max(1, _BLOCK_CELLS // width)
            for rows in _even_slices(start, stop, max(1, fitting // points)):
                observations = self._table[:, problems[rows], :, :width]
                for some in _even_slices(0, points, fitting):
                    block = {
                        name: value[rows, some] if value.shape[1] > 1 else value[rows]
                        for name, value in values.items()
                    }
                    sums[rows, some] = function(block, *observations)
        return sums


def _padded_width(length: int) -> int:
    """Round up by at most an eighth, or to a multiple of 8."""
    step = max(8, 1 << max(length.bit_length() - 4, 0))
    return -(-length // step) * step


def _even_slices(start: int, stop: int, longest: int) -> list[slice]:
    count = -(-(stop - start) // longest)
    edges = [start + (stop - start) * i // count for i in range(count + 1)]
    return [slice(*ends) for ends in pairwise(edges)]
