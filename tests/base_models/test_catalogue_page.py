"""The manual's table of models is the catalogue."""

from pathlib import Path

from base_models import aliases, get_model
from base_models.catalogue import BUILT_IN

PAGE = Path(__file__).parents[2] / "docs" / "models.md"


def test_the_table_has_every_model_with_its_aliases_and_parameters():
    table = PAGE.read_text(encoding="utf-8").split("|---|---|---|---|\n")[1].split("\n\n")[0]
    rows = [line.replace("`", "").replace(",", "").split("|")[1:4] for line in table.splitlines()]
    assert [name.strip() for name, _, _ in rows] == list(BUILT_IN)
    for name, others, parameters in rows:
        model = get_model(name)
        assert set(others.split()) == {alias for alias in aliases() if get_model(alias) is model}
        assert tuple(parameters.split()) == model.parameter_names
