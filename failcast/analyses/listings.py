"""What is on offer: the models, the combinations and the bundled data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from base_models import InputError, ParametricModel, aliases, get_model, model_names
from base_models.families.baseline import LastTen
from combiner import CombinerError, get_rule, rule_names
from failcast import bundled
from failcast.analyses.result import Result
from failcast.display.blocks import Block, Paragraph, Table


@dataclass(frozen=True, repr=False, eq=False)
class ModelList(Result):
    models: list[dict[str, Any]]
    aliases: list[dict[str, str]]
    combinations: list[dict[str, str]]

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def rows(self) -> list[dict[str, Any]]:
        lists = ("parameters", "kinds", "aliases")
        return [{**row, **{key: ", ".join(row[key]) for key in lists}} for row in self.models]

    def blocks(self) -> list[Block]:
        models = [
            [
                row["name"],
                row["title"] + " (times only)" * (row["kinds"] == "times"),
                row["parameters"],
            ]
            for row in self.rows()
        ]
        return [
            Table("Models, for --models", ["name", "what it is", "parameters"], models, 3),
            Table("Other names", ["alias", "model", "note"], _cells(self.aliases), 3),
            Table("Combinations, for --combine", ["name", "weights"], _cells(self.combinations), 2),
        ]


@dataclass(frozen=True, repr=False, eq=False)
class DatasetList(Result):
    datasets: list[dict[str, Any]]

    def to_dict(self) -> dict[str, Any]:
        return {"datasets": self.datasets}

    def rows(self) -> list[dict[str, Any]]:
        return self.datasets

    def blocks(self) -> list[Block]:
        keys = ["name", "kind", "description", "failures"]
        rows = [[str(row[key]) for key in keys] for row in self.datasets]
        return [
            Table("Bundled data, to use in place of a file", keys, rows, 3),
            Paragraph("--json gives each set's credit and licence.", "note"),
        ]


def models() -> ModelList:
    """The models and combinations that can be named, installed ones included."""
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
        {"name": LastTen.name, "title": LastTen.title},
    ]
    return ModelList(rows, other_names, combinations)


def datasets() -> DatasetList:
    """The bundled data sets, with their sources."""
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
    parameters = list(model.parameter_names) if isinstance(model, ParametricModel) else []
    return {"name": name, "title": model.title, "parameters": parameters, "kinds": [*model.kinds]}


def _rule_title(name: str) -> str:
    try:
        return get_rule(name).title
    except CombinerError as error:
        return str(error)


def _cells(rows: list[dict[str, str]]) -> list[list[str]]:
    return [list(row.values()) for row in rows]
