"""Imports make many objects and no garbage. Looking for it took a quarter of a usual run."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_YOUNG_OBJECTS = 50_000  # between collections, where Python's own default is 700 or 2,000


@contextmanager
def importing() -> Iterator[None]:
    """Pause the garbage collector, and leave it as it was."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # count what was made as old, without looking through it
            gc.freeze()
            gc.unfreeze()
        if running:
            gc.enable()


def own_the_process() -> None:
    """For the command alone: keep what is loaded for good, and collect less often."""
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)
