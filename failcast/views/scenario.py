"""What the views of a simulation and of a backlog share."""

from __future__ import annotations

from typing import Any

from base_models import Status
from failcast.analyses.simulating.scenario import Scenario
from failcast.display import words
from failcast.display.blocks import Block, Paragraph
from failcast.views.common import log_warnings


def blocks(scenario: Scenario) -> list[Block]:
    values = ", ".join(f"{name} = {value:.5g}" for name, value in scenario.parameters.items())
    notes = [
        f"The model is {scenario.model.name}, {'fitted' if scenario.fit else 'given'}: {values}."
    ]
    if scenario.data and scenario.data.source:
        notes.insert(0, scenario.data.source.summary)
    return [Paragraph(note, "note") for note in notes]


def warnings(scenario: Scenario) -> list[str]:
    found = log_warnings(scenario.data)
    if scenario.fit and scenario.fit.status is not Status.OK:
        found.append(
            f"The fit of {scenario.model.name} is {scenario.fit.status}: {scenario.fit.reason}."
        )
    return found


def to_dict(scenario: Scenario) -> dict[str, Any]:
    status = scenario.fit.status if scenario.fit else "given"
    return {"name": scenario.model.name, "status": status, "parameters": scenario.parameters}


def length(scenario: Scenario, amount: float) -> str:
    unit, text = scenario.clock.unit or "time units", words.number(amount, 4)
    return f"{text} {unit.removesuffix('s') if text == '1' else unit}"
