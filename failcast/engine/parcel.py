"""A result that is unpacked, or worked out, only if someone asks for it."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, Generic, TypeVar

from failcast.engine.running import Runner

_Content = TypeVar("_Content", covariant=True)


class Parcel(Generic[_Content]):
    """Between processes, `content` travels as one string of bytes.

    A forecast holds hundreds of small objects. Unpacking them for every group would take the
    parent's core from a worker, though a table needs only each group's headline.
    """

    def __init__(self, content: _Content) -> None:
        self.content = content

    @cached_property
    def content(self) -> _Content:
        content: _Content = pickle.loads(self._packed)
        return content

    def __getstate__(self) -> bytes:
        import cloudpickle  # as joblib does, for models that were defined in a script

        packed: bytes = cloudpickle.dumps(self.content)
        return packed

    def __setstate__(self, packed: bytes) -> None:
        self._packed = packed


class Order(Generic[_Content]):
    """Content that has yet to be made."""

    def __init__(self, make: Callable[[], _Content]) -> None:
        self.make = Parcel(make)
        self.made: Parcel[_Content] | None = None

    @property
    def content(self) -> _Content:
        self.made = self.made or _made(self.make)
        return self.made.content


def fill(parcels: Iterable[Parcel[Any] | Order[Any]], runner: Runner, label: str) -> None:
    """Make the content of all open orders, which workers can share."""
    orders = [one for one in parcels if isinstance(one, Order) and one.made is None]
    made = runner.map(_made, [(order.make,) for order in orders], label)
    for order, parcel in zip(orders, made, strict=True):
        order.made = parcel


def _made(make: Parcel[Callable[[], _Content]]) -> Parcel[_Content]:
    return Parcel(make.content())
