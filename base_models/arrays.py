"""Array types and the few numerical helpers that every model shares."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[np.float64]
Integers: TypeAlias = npt.NDArray[np.int64]
Mask: TypeAlias = npt.NDArray[np.bool_]
Values: TypeAlias = Array | float

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BLOCK_CELLS = 1 << 18


def quiet(function: _Function) -> _Function:
    """Silence NumPy inside a function where inf and NaN are ordinary values.

    Parameters
    ----------
    function
        The function to decorate.

    Returns
    -------
    _Function
        The same function, without floating-point warnings.
    """
    return np.errstate(all="ignore")(function)


def blocks(length: int, width: int) -> Iterator[slice]:
    """Cut the rows of a table into slices small enough to stay in cache.

    Parameters
    ----------
    length
        The number of rows.
    width
        The number of cells in a row.

    Returns
    -------
    Iterator[slice]
        Consecutive slices that cover the rows.
    """
    rows = max(1, _BLOCK_CELLS // max(width, 1))
    return (slice(start, start + rows) for start in range(0, length, rows))


@quiet
def first_reaching(rising: Callable[[Array], Array], target: Values, guess: Values) -> Array:
    """Invert a rising function by bisection on a log scale.

    Parameters
    ----------
    rising
        A function of x > 0 that never falls.
    target
        The value to reach.
    guess
        The rough size of the answer.

    Returns
    -------
    Array
        The x at which the function reaches `target`; inf where it never does. It is NaN where the
        function or the target is NaN from the start, as after a failed fit.
    """
    guess = np.where(np.isfinite(guess) & (np.asarray(guess) > 0), guess, 1.0)
    low, high = np.full_like(guess, -64.0), np.full_like(guess, 64.0)
    for _ in range(50):
        middle = (low + high) / 2
        excess = rising(guess * np.exp(middle)) - target
        short = excess < 0
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    reached = np.where(high < 64, guess * np.exp(high), np.inf)
    return np.where(np.isnan(excess) & (low == -64), np.nan, reached)


class Batch:
    """A dataclass whose arrays may hold one value for each origin, on their last axis.

    Arguments broadcast against that axis, so the same code serves one forecast and a whole walk.
    """

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]

    def take(self, columns: Integers | slice | int) -> Self:
        """Select some of the origins.

        Parameters
        ----------
        columns
            Positions on the last axis.

        Returns
        -------
        Self
            The same object for those origins only.
        """
        names = (field.name for field in dataclasses.fields(self))
        return type(self)(**{name: _take(getattr(self, name), columns) for name in names})

    @classmethod
    def stack(cls, singles: Sequence[Self]) -> Self:
        """Join objects that each hold one origin.

        Parameters
        ----------
        singles
            Objects that differ only in their numbers.

        Returns
        -------
        Self
            One object, with an array for each of those numbers.
        """
        names = (field.name for field in dataclasses.fields(cls))
        return cls(**{name: _stack([getattr(one, name) for one in singles]) for name in names})


def _stack(values: list[Any]) -> Any:
    first = values[0]
    if isinstance(first, Mapping):
        return {key: _stack([value[key] for value in values]) for key in first}
    return np.array(values) if isinstance(first, int | float | np.generic | np.ndarray) else first


def _take(value: Any, columns: Integers | slice | int) -> Any:
    if isinstance(value, np.ndarray):
        return value[..., columns] if value.ndim else value
    if isinstance(value, Batch):
        return value.take(columns)
    if isinstance(value, Mapping):
        return {key: _take(item, columns) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(_take(item, columns) for item in value)
    return value
