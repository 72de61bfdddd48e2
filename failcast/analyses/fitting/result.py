"""Fitted models, and their JSON and tables."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from base_models import FailureData, Fit, InputError, Status, aliases
from base_models.core.model import Estimator
from base_models.inference.criteria import Criteria, bic, criteria
from base_models.inference.trend import Trend, laplace
from base_models.inference.uncertainty import Uncertainty, point_estimates, uncertainty
from failcast.analyses.fitting import prose
from failcast.analyses.result import GroupResult, Headline, strict_dict
from failcast.display import words
from failcast.display.blocks import Block
from failcast.engine.running import Runner

_Detail = TypeVar("_Detail")

_FEW_FAILURES = 10


@dataclass(frozen=True, repr=False, eq=False)
class Fits(GroupResult):
    """`fits` are in the order asked for, and `result["go"]` is one of them.

    The trend, the criteria and the intervals are worked out when they are first needed.
    """

    pictures = ("curves", "intensity", "trend")

    data: FailureData
    fits: tuple[Fit, ...]
    estimator: Estimator = "mle"
    confidence: float = 0.9
    progress: bool = False

    def __getitem__(self, name: str) -> Fit:
        named = {fit.model.name: fit for fit in self.fits}
        found = named.get(name) or named.get(aliases().get(name, (name,))[0])
        if found is None:
            raise InputError(f"'{name}' was not fitted. There are {', '.join(named)}.")
        return found

    @cached_property
    def trend(self) -> Trend:
        return laplace(self.data)

    @cached_property
    def ranking(self) -> tuple[Fit, ...]:
        """The fits that have a finite AIC, from the lowest."""
        return self._ranked(lambda fit: fit.aic)

    @cached_property
    def bic_ranking(self) -> tuple[Fit, ...]:
        return self._ranked(bic)

    @property
    def best(self) -> Fit | None:
        """The fit with the lowest AIC; None if no fit has one."""
        return self.ranking[0] if self.ranking else None

    @cached_property
    def criteria(self) -> dict[str, Criteria]:
        return self._each(criteria, lambda _: Criteria(), "Criteria")

    @cached_property
    def uncertainty(self) -> dict[str, Uncertainty]:
        """Each model's remaining faults, intensity and parameters, with their intervals."""
        if self.estimator == "lsq":
            return self._each(point_estimates, lambda _: Uncertainty(), "Estimates")
        return self._each(lambda f: uncertainty(f, self.confidence), point_estimates, "Intervals")

    @property
    def warnings(self) -> list[str]:
        warnings = super().warnings
        if self.data.failures < _FEW_FAILURES:
            failures = words.counted(self.data.failures, "failure")
            warnings.append(f"Only {failures}: the trend test and the intervals are rough.")
        return warnings

    def blocks(self) -> list[Block]:
        return prose.blocks(self)

    def to_dict(self) -> dict[str, Any]:
        trend = self.trend
        return strict_dict(
            data=self.data.to_dict(),
            trend={
                "test": "laplace",
                "statistic": trend.statistic,
                "p_value": trend.p_value,
                "verdict": trend.verdict,
                "explanation": prose.trend(trend),
            },
            estimator=self.estimator,
            confidence=self.confidence,
            best=self.best and self.best.model.name,
            models=[self._described(fit) for fit in self.fits],
            warnings=self.warnings,
        )

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for model in self.to_dict()["models"]:
            del model["parameter_intervals"]
            model |= model.pop("criteria")
            for name in ("remaining_faults", "intensity"):
                ends = model.pop(name)
                model[name] = ends["estimate"]
                model |= {f"{name}_{end}": ends[end] for end in ("lower", "upper")}
            parameters = model.pop("parameters")
            rows.append(model | {f"parameter_{name}": x for name, x in parameters.items()})
        return rows

    def headline(self) -> Headline:
        best = self.best and self.best.model.name
        state = self.uncertainty[best] if best else Uncertainty()
        intensity, remaining = state.intensity.estimate, state.remaining_faults.estimate
        cells = {
            "failures": f"{self.data.failures:,}",
            "trend": self.trend.verdict,
            "best model": best or words.NONE,
            "intensity": words.number(intensity),
            "faults left": prose.amount(remaining),
        }
        values = strict_dict(
            failures=self.data.failures,
            trend=self.trend.verdict,
            laplace=self.trend.statistic,
            best=best,
            intensity=intensity,
            remaining_faults=remaining,
        )
        risk = -math.inf if math.isnan(intensity) else intensity
        return Headline(risk, "the current failure intensity", cells, values)

    def _ranked(self, score: Callable[[Fit], float]) -> tuple[Fit, ...]:
        """Ties go to a regular fit, and then by name, so that the order given does not matter."""
        scored = [fit for fit in self.fits if math.isfinite(score(fit))]
        scored.sort(key=lambda f: (round(score(f), 6), f.status is not Status.OK, f.model.name))
        return tuple(scored)

    def _each(
        self, detail: Callable[[Fit], _Detail], otherwise: Callable[[Fit], _Detail], label: str
    ) -> dict[str, _Detail]:
        details = {}
        for fit in Runner(progress=self.progress).tracked(self.fits, len(self.fits), label):
            try:
                details[fit.model.name] = detail(fit)
            except Exception:  # an outside model must not stop the others
                details[fit.model.name] = otherwise(fit)
        return details

    def _described(self, fit: Fit) -> dict[str, Any]:
        def place(ranking: tuple[Fit, ...]) -> int | None:
            return next((rank for rank, other in enumerate(ranking, 1) if other is fit), None)

        name = fit.model.name
        known = self.uncertainty[name]
        return {
            "name": name,
            "status": fit.status,
            "reason": fit.reason,
            "parameters": fit.parameters,
            "parameter_count": fit.model.parameter_count,
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic,
            "bic": bic(fit),
            "rank": place(self.ranking),
            "bic_rank": place(self.bic_ranking),
            "criteria": vars(self.criteria[name]),
            "remaining_faults": vars(known.remaining_faults),
            "intensity": vars(known.intensity),
            "parameter_intervals": {key: vars(one) for key, one in known.parameters.items()},
        }
