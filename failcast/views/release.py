"""A release decision as words, tables and JSON."""

from __future__ import annotations

import math
from typing import Any

from failcast.analyses.releasing.result import Answer, ModelAnswer, Release, Verdict
from failcast.analyses.result import MEDIAN, Headline
from failcast.display import words
from failcast.display.blocks import Block, Paragraph, Table
from failcast.views import effort
from failcast.views.common import (
    by_level,
    iso_date,
    log_warnings,
    reading,
    see_details,
    strict_dict,
    too_few,
    weighing_warnings,
)
from failcast.views.decision import (
    OUT_OF_REACH,
    answers,
    caveats,
    forecast_view,
    reasons,
    sampled_chance,
)

_FEW_FAILURES = 20


def blocks(result: Release) -> list[Block]:
    growth = f"The chance that failures are getting rarer is {sampled_chance(result.growth)}."
    why = " ".join(filter(None, [forecast_view(result), growth, *caveats(result)]))
    return [
        *(Paragraph(text, "answer") for text in answers(result)),
        Paragraph(why),
        *reading(result),
        Paragraph(see_details("each growth curve"), "note"),
    ]


def details(result: Release) -> list[Block]:
    return [
        *(Paragraph(text, "answer") for text in answers(result)),
        *(Paragraph(text) for text in [forecast_view(result), *reasons(result)] if text),
        *reading(result),
        *tables(result),
    ]


def warnings(result: Release) -> list[str]:
    few = too_few(result.data, _FEW_FAILURES, "the release decision rests on very little data")
    weighing = weighing_warnings(result.strategy, result.unused, result.doubt)
    where = "the growth curves" if result.strategy.adaptive else "the release decision"
    return [*log_warnings(result.data), *few, *weighing] + [
        f"{fit.model.name} takes no part in {where}: {fit.reason}."
        for fit in result.fits
        if fit.process is None
    ]


def to_dict(result: Release) -> dict[str, Any]:
    target, cost = None, None
    if result.target and result.to_target and result.view:
        target = (
            vars(result.target) | _told(result, result.to_target) | {"forecast": vars(result.view)}
        )
    if result.costs and result.to_cheapest:
        cost = vars(result.costs) | _told(result, result.to_cheapest)
        for member in cost["members"]:
            member["best_fit_cost"] = result.total_cost(member["name"], member["best_fit"])
    return strict_dict(
        data=result.data.to_dict(),
        method=result.method,
        window=result.strategy.window,
        verdict=result.verdict,
        explanation=" ".join(answers(result)),
        target=target,
        cost=cost,
        life=result.life,
        reach=result.reach,
        chance_of_growth=result.growth,
        chance_of_change=result.restart,
        dispersion=result.dispersion,
        weights={fit.model.name: result.weights.get(fit.model.name, 0.0) for fit in result.fits},
        **effort.release_dict(result),
        warnings=warnings(result),
    )


def rows(result: Release) -> list[dict[str, Any]]:
    """For each question, the ensemble's answer and then each member's."""
    rows = []
    for question, answer in (("target", result.to_target), ("cost", result.to_cheapest)):
        if answer is not None:
            rows.append({"question": question, "model": "ensemble", **_row(result, answer)})
            rows += [
                {"question": question, "model": name, "weight": result.weights[name]}
                | _row(result, own)
                for name, own in answer.members.items()
            ]
    return rows


def headline(result: Release) -> Headline:
    answer, data = result.answer, result.data
    timed = answer.verdict is Verdict.NOT_YET
    untimed = "now" if answer.verdict is Verdict.MET else words.NONE
    cells = {
        "failures": f"{data.failures:,}",
        "verdict": str(answer.verdict),
        "ready now": sampled_chance(answer.chance_met),
        "ready " + ("by" if data.clock.start else "in"): (
            words.moment(answer.wait, data, short=True) if timed else untimed
        ),
    }
    values = {"failures": data.failures, **_row(result, answer)}
    return Headline(result.risk, "how far each is from release", cells, values)


def _told(result: Release, answer: Answer) -> dict[str, Any]:
    told = {
        "verdict": answer.verdict,
        "chance_met": answer.chance_met,
        "chance_beyond_reach": answer.beyond_reach,
        "wait": answer.wait,
        "quantiles": by_level(answer.quantiles),
        "failures": answer.failure_quantiles[MEDIAN],
        "failure_quantiles": by_level(answer.failure_quantiles),
    }
    if result.data.clock.start is not None:
        told["date"] = iso_date(answer.wait, result.data)
        told["date_quantiles"] = by_level(iso_date(q, result.data) for q in answer.quantiles)
    if result.asked_level:
        for key, (low, high) in (
            ("interval", answer.interval),
            ("failure_interval", answer.failure_interval),
        ):
            told[key] = {"level": result.level, "low": low, "high": high}
    members = [
        {
            "name": name,
            "chance_met": own.chance_met,
            "wait": own.quantiles[MEDIAN],
            "quantiles": by_level(own.quantiles),
            "best_fit": own.best_fit,
        }
        for name, own in answer.members.items()
    ]
    return told | {"members": members}


def _row(result: Release, said: Answer | ModelAnswer) -> dict[str, Any]:
    row: dict[str, Any] = {"verdict": said.verdict} if isinstance(said, Answer) else {}
    row |= {"chance_met": said.chance_met, "wait": said.quantiles[MEDIAN]}
    if result.data.clock.start is not None:
        row["date"] = iso_date(said.quantiles[MEDIAN], result.data)
    return strict_dict(**row, **{f"q{name}": q for name, q in by_level(said.quantiles).items()})


def tables(result: Release) -> list[Block]:
    found: list[Block] = []
    unit, interval = result.data.clock.unit or "time units", f"{words.level(result.level)} interval"
    for goal, answer in (("the target", result.to_target), ("lowest cost", result.to_cheapest)):
        if answer is None:
            continue
        columns = ["model", "weight", "ready now", "more testing", interval, "best fit"]
        rows = [
            [name, words.percent(result.weights[name]), *_cells(own), _wait(own.best_fit)]
            for name, own in answer.members.items()
        ]
        rows.append(["auto" if result.strategy.adaptive else "together", "", *_cells(answer), ""])
        shown, title = (6, f", in {unit}") if result.grows else (3, "")
        found.append(
            Table(f"Growth curves on {goal}{title}", columns[:shown], [r[:shown] for r in rows])
        )
    if result.grows:
        note = "Best fit trusts one curve through the whole log. The other columns allow for "
        note += "the change of course." if result.restart >= 0.5 else "its error."
        found.append(Paragraph(note, "note"))
    return found


def _wait(wait: float) -> str:
    return words.number(wait) if math.isfinite(wait) else OUT_OF_REACH


def _cells(said: Answer | ModelAnswer) -> list[str]:
    (low, high), middle = said.interval, said.quantiles[MEDIAN]
    interval = words.between(low, high) if math.isfinite(high) else f"{_wait(low)} or more"
    return [sampled_chance(said.chance_met), _wait(middle), interval if low < high else words.NONE]
