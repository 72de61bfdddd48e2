"""The losses that a rule can minimise: of each member alone, and of any mixture of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from combiner.record import Array, CombinerError, Record

_WORST_LOG_LOSS = 50.0  # behind the best member's, for one that ruled the outcome out
_WORST_ERROR = 1e60  # so that sums of fourth powers stay finite
_ROUNDING = 1e-7  # losses that agree so closely are equal


class Loss(ABC):
    """A loss over one record. An absent member stands for the equal mixture of those present."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.present = record.available[:-1] & np.isfinite(record.actual)[:, None]

    @property
    @abstractmethod
    def members(self) -> Array:
        """Each member's own loss at each step, (N, M); meaningless where it is absent."""

    @abstractmethod
    def gradient(self, step: int, weights: Array) -> Array:
        """Return the slope of the mixture's loss at one step, along each weight."""

    @abstractmethod
    def totals(self, seen: slice, weights: Array) -> tuple[Array, Array]:
        """Return gradients (R, M) and Hessians (R, M, M) of the mixture's loss so far.

        Row r of `weights` is scored on the first `seen.start + r` steps.
        """

    @property
    @abstractmethod
    def sizes(self) -> Array:
        """The size of one step's loss before each row, (N + 1,), in the loss's own unit."""

    def regrets(self, step: int, weights: Array, losses: Array) -> Array:
        """Return the weighted mean of `losses` less each one: 0 if absent or within rounding."""
        losses = np.where(self.present[step], losses, 0)
        mean = weights @ losses
        counts = self.present[step] & (np.abs(mean - losses) > _ROUNDING * np.abs(losses))
        return np.where(counts, mean - losses, 0)

    def _stand_ins(self) -> Array:
        """Return (N, M, M) matrices that spread an absent member's weight over those present."""
        equal = self.present / np.maximum(self.present.sum(axis=1, keepdims=True), 1)
        return np.where(self.present[:, :, None], np.eye(equal.shape[1]), equal[:, None, :])


class _Log(Loss):
    """Minus the log of the probability that was given to the outcome."""

    @cached_property
    def members(self) -> Array:
        return 1 + np.minimum(-self.record.scores, _WORST_LOG_LOSS)  # 1 gives rounding a scale

    @cached_property
    def _chances(self) -> Array:
        return np.exp(-self.members)

    def gradient(self, step: int, weights: Array) -> Array:
        slopes: Array = -self._chances[step] / (weights @ self._chances[step])
        return slopes

    def totals(self, seen: slice, weights: Array) -> tuple[Array, Array]:
        rows, members = weights.shape
        chances = self._chances[: seen.start + rows - 1]
        past = np.arange(len(chances)) < seen.start + np.arange(rows)[:, None]
        inverse = past / (weights @ chances.T)
        pairs = (chances[:, :, None] * chances[:, None, :]).reshape(-1, members**2)
        return -inverse @ chances, (inverse**2 @ pairs).reshape(rows, members, members)

    @property
    def sizes(self) -> Array:
        return np.ones(len(self.record.forecasts))


class _Quadratic(Loss):
    """A loss that is w'Aw for weights w, with a matrix A for each step."""

    @abstractmethod
    def _forms(self) -> Array: ...

    @cached_property
    def forms(self) -> Array:
        both = self.present[:, :, None] & self.present[:, None, :]
        spread = self._stand_ins()
        return spread @ np.where(both, self._forms(), 0) @ spread.transpose(0, 2, 1)

    @cached_property
    def _sums(self) -> Array:
        return np.concatenate([np.zeros((1, *self.forms.shape[1:])), self.forms.cumsum(axis=0)])

    def gradient(self, step: int, weights: Array) -> Array:
        slopes: Array = 2 * self.forms[step] @ weights
        return slopes

    def totals(self, seen: slice, weights: Array) -> tuple[Array, Array]:
        hessians = 2 * self._sums[seen]
        return np.einsum("rmk,rk->rm", hessians, weights), hessians

    @cached_property
    def sizes(self) -> Array:
        """The best member's mean loss, since the worst one's may be astronomical."""
        own = np.einsum("nmm->nm", self._sums)
        least = np.where(own > 0, own, np.inf).min(axis=1)
        steps = np.append(0, self.present.any(axis=1).cumsum())
        return np.where(np.isfinite(least), least / np.maximum(steps, 1), 1)


class _Squared(_Quadratic):
    """The squared error of the weighted point forecast."""

    @property
    def members(self) -> Array:
        return np.einsum("nmm->nm", self.forms)  # type: ignore[no-any-return]

    def _forms(self) -> Array:
        errors = self.record.errors.clip(-_WORST_ERROR, _WORST_ERROR)
        forms: Array = errors[:, :, None] * errors[:, None, :]
        return forms


class _Pinball(_Quadratic):
    """The pinball loss on a log scale.

    Over all levels it is half the continuous ranked probability score, E|X - y| - E|X - X'| / 2.
    That gives the loss of a mixture of distributions, with each member taken as its quantiles.
    """

    @property
    def members(self) -> Array:
        return self.record.pinball

    def _forms(self) -> Array:
        misses, levels = self.record.quantile_misses, self.record.levels
        masses = np.diff([0, *(levels[1:] + levels[:-1]) / 2, 1])
        own = np.abs(misses) @ masses
        apart = sum(
            mass * np.abs(misses[:, :, None, level, None] - misses[:, None]) @ masses
            for level, mass in enumerate(masses)
        )
        forms: Array = (own[:, :, None] + own[:, None, :] - apart) / 4
        return forms


_LOSSES: dict[str, type[Loss]] = {"pinball": _Pinball, "log": _Log, "squared": _Squared}


def checked_loss(loss: object) -> str | None:
    """Return the name of a loss, or None for the default. Raise `CombinerError` for another."""
    if loss is None or (isinstance(loss, str) and loss in _LOSSES):
        return loss
    raise CombinerError(f"There is no loss '{loss}'. The losses are {', '.join(_LOSSES)}.")


def loss_on(record: Record, loss: str | None) -> Loss:
    """Return a loss by name. The default is pinball, or squared if there are no quantiles."""
    return _LOSSES[loss or ("squared" if record.quantiles is None else "pinball")](record)
