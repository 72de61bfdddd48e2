"""Programs written against a release keep working."""

import pytest

from tests.examples import run_page
from tests.released.interface import EXAMPLES, KINDS, offered, promised


@pytest.mark.parametrize("kind", KINDS)
def test_every_released_name_is_still_offered(kind):
    released = {line for line in promised() if line.startswith(f"{kind} ")}
    assert released
    assert sorted(released - offered(kind)) == []


def test_no_released_name_goes_unchecked():
    assert {line.split()[0] for line in promised()} == set(KINDS)


@pytest.mark.parametrize(
    "page", sorted(EXAMPLES.glob("*/*.txt")), ids=lambda page: f"{page.parent.name}/{page.stem}"
)
def test_the_released_examples_still_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page.read_text("utf-8"), str(page))
