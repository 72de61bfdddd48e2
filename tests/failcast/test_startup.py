"""Starting quickly leaves no mark on the program that imports failcast."""

import gc

import pytest

from failcast.startup import importing


@pytest.mark.parametrize("running", [True, False])
@pytest.mark.parametrize("frozen", [True, False])
def test_the_collector_is_left_as_it_was(running, frozen):
    try:
        (gc.enable if running else gc.disable)()
        (gc.freeze if frozen else gc.unfreeze)()
        with importing():
            assert not gc.isenabled()
        assert (gc.isenabled(), gc.get_freeze_count() > 0) == (running, frozen)
    finally:
        gc.enable()
        gc.unfreeze()
