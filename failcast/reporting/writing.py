"""Examine a log, or each group of a table, and write the page."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from base_models import InputError
from failcast.analyses.fleet import Fleet
from failcast.analyses.result import Result
from failcast.display.blocks import Block, Paragraph
from failcast.display.files import check_target, write_atomically
from failcast.engine.strategy import Models, RuleSpec
from failcast.reading.options import Duration
from failcast.reporting.command import command
from failcast.reporting.findings import Findings, examine


@dataclass(frozen=True, repr=False, eq=False)
class Report(Result):
    """A page that has been written, and what it says."""

    path: Path
    command: str
    findings: Findings | Fleet[Findings]

    @property
    def warnings(self) -> list[str]:
        return self.findings.warnings

    def blocks(self) -> list[Block]:
        return [*self.findings.blocks(), Paragraph(f"Wrote {self.path}.")]

    def rows(self) -> list[dict[str, Any]]:
        return self.findings.rows()

    def to_dict(self) -> dict[str, Any]:
        return {"path": str(self.path), "command": self.command, **self.findings.to_dict()}


def report(
    data: Any,
    path: str | os.PathLike[str] = "report.html",
    *,
    next: int = 1,
    horizon: Duration | None = None,
    reliability: float | None = None,
    mission: Duration | None = None,
    mtbf: Duration | None = None,
    costs: str | Sequence[float] | None = None,
    life: Duration | None = None,
    combine: RuleSpec | None = None,
    window: int | None = None,
    models: Models | None = None,
    group_by: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **reading: Any,
) -> Report:
    """Write one HTML page that works offline, with the options of `forecast` and `release`.

    With `group_by`, the page ranks the groups by risk, and then shows the riskiest.
    """
    from failcast.reporting.page import page

    target = _target(path, data)
    goals: dict[str, Any] = {"reliability": reliability, "mission": mission, "mtbf": mtbf}
    goals |= {"costs": costs, "life": life}
    method = {"combine": combine, "window": window, "models": models}
    findings = examine(
        data,
        next=next,
        horizon=horizon,
        goals={name: value for name, value in goals.items() if value is not None},
        method=method,
        group_by=group_by,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
        **reading,
    )
    asked = {"group_by": group_by, "next": None if next == 1 else next, "horizon": horizon}
    again = command(data, target, reading | asked | goals | method)
    write_atomically(target, page(findings, again))
    return Report(target, again, findings)


def _target(path: str | os.PathLike[str], data: Any) -> Path:
    target = Path(path)
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"Cannot write the report to {target}. Name an .html file.")
    check_target(target, *([data] if isinstance(data, str | os.PathLike) else []))
    return target
