"""The lists of models and of bundled data as tables and JSON."""

from __future__ import annotations

from typing import Any

from failcast.analyses.listings import DatasetList, ModelList
from failcast.display.blocks import Block, Paragraph, Table


def blocks(result: ModelList | DatasetList) -> list[Block]:
    return _models(result) if isinstance(result, ModelList) else _datasets(result)


def warnings(result: ModelList | DatasetList) -> list[str]:
    return []


def to_dict(result: ModelList | DatasetList) -> dict[str, Any]:
    return dict(vars(result))


def rows(result: ModelList | DatasetList) -> list[dict[str, Any]]:
    if isinstance(result, DatasetList):
        return result.datasets
    lists = ("parameters", "kinds", "aliases")
    return [{**row, **{key: ", ".join(row[key]) for key in lists}} for row in result.models]


def _models(result: ModelList) -> list[Block]:
    models = [
        [
            row["name"],
            row["title"] + " (times only)" * (row["kinds"] == "times"),
            row["parameters"],
        ]
        for row in rows(result)
    ]
    return [
        Table("Models, for --models", ["name", "what it is", "parameters"], models, 3),
        Table("Other names", ["alias", "model", "note"], _cells(result.aliases), 3),
        Table("Combinations, for --combine", ["name", "weights"], _cells(result.combinations), 2),
    ]


def _datasets(result: DatasetList) -> list[Block]:
    keys = ["name", "kind", "description", "failures"]
    rows = [[str(row[key]) for key in keys] for row in result.datasets]
    return [
        Table("Bundled data, to use in place of a file", keys, rows, 3),
        Paragraph("--json gives each set's credit and licence.", "note"),
    ]


def _cells(rows: list[dict[str, str]]) -> list[list[str]]:
    return [list(row.values()) for row in rows]
