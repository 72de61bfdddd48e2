"""What is on offer: the models, the combinations and the bundled data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from base_models import InputError, aliases, get_model, model_names
from combiner import CombinerError, get_rule, rule_names
from failcast import bundled
from failcast.analyses.result import Result
from failcast.engine import plugins
from failcast.engine.strategy import AUTO, BASELINES


@dataclass(frozen=True, repr=False, eq=False)
class ModelList(Result):
    """What `models` returns.

    Attributes
    ----------
    models : list of dict
        Each model's name, title, parameters, kinds of data and aliases.
    aliases : list of dict
        Each other name, with its model and a note.
    combinations : list of dict
        Each combination's name and title.
    """

    models: list[dict[str, Any]]
    aliases: list[dict[str, str]]
    combinations: list[dict[str, str]]


@dataclass(frozen=True, repr=False, eq=False)
class DatasetList(Result):
    """What `datasets` returns.

    Attributes
    ----------
    datasets : list of dict
        Each set's name, kind, size, credit and licence.
    """

    datasets: list[dict[str, Any]]


def models() -> ModelList:
    """List the models and combinations that can be named, installed ones included.

    Returns
    -------
    ModelList
        Its table has a row for each model.

    Examples
    --------
    >>> import failcast
    >>> {row["name"]: row["parameters"] for row in failcast.models().models}["go"]
    ['a', 'b']
    """
    other_names = [
        {"name": alias, "model": model, "note": note} for alias, (model, note) in aliases().items()
    ]
    rows = [
        {**_model_row(name), "aliases": [a["name"] for a in other_names if a["model"] == name]}
        for name in model_names()
    ]
    combinations = [
        {"name": "auto", "title": "The calibrated default, with members of its own"},
        *({"name": name, "title": _rule_title(name)} for name in rule_names()),
        *({"name": name, "title": model.title} for name, model in BASELINES.items()),
    ]
    for text in (
        *plugins.hidden_models().values(),
        *plugins.hidden_rules([AUTO, *BASELINES]).values(),
    ):
        plugins.warn(text)
    return ModelList(rows, other_names, combinations)


def datasets() -> DatasetList:
    """List the bundled data sets, with their sources.

    Returns
    -------
    DatasetList
        Its table has a row for each set. A set's name stands for its data in any call.

    Examples
    --------
    >>> import failcast
    >>> {row["name"]: row["failures"] for row in failcast.datasets().datasets}["sys1"]
    136
    """
    logs = {name: bundled.load(name) for name in bundled.names()}
    return DatasetList(
        [
            {**row, "failures": logs[name].failures, "observed_until": logs[name].observed_until}
            for name, row in bundled.sources().items()
        ]
    )


def _model_row(name: str) -> dict[str, Any]:
    try:
        model = get_model(name)
    except InputError as error:  # one broken plug-in must not hide the rest
        return {"name": name, "title": str(error), "parameters": [], "kinds": []}
    parameters = list(getattr(model, "parameter_names", ()))
    return {"name": name, "title": model.title, "parameters": parameters, "kinds": [*model.kinds]}


def _rule_title(name: str) -> str:
    try:
        return get_rule(name).title
    except CombinerError as error:
        return str(error)
