"""A strategy is a rule and the members that it weighs. This turns options into strategies."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from base_models import InputError, Model, get_model, model_names
from base_models.adaptive import auto_members
from base_models.families.baseline import LastTen
from combiner import CombinerError, ComT, Elc, Rule, SoftBayes, get_rule, rule_names
from failcast.keywords import RunKeywords, whole_number

ModelSpec: TypeAlias = str | Model | type[Model]
RuleSpec: TypeAlias = str | Rule | type[Rule]
Models: TypeAlias = ModelSpec | Sequence[ModelSpec]
Rules: TypeAlias = RuleSpec | Sequence[RuleSpec]
Windows: TypeAlias = int | str | Sequence[int]

CLASSICAL = ("go", "mo", "duane")
COMPARED = ("elc", "com", "com-t")
WINDOW = 5

_COMPARED_WINDOWS = (3, 4, 5)
_LONGEST_WINDOW = 10_000


class MethodKeywords(RunKeywords, total=False):
    combine: RuleSpec | None
    window: int | None
    models: Models | None
    level: float | None
    calendar: bool


@dataclass(frozen=True)
class Strategy:
    name: str
    rule: Rule
    members: tuple[Model, ...]
    adaptive: bool = False  # its members are its own scenarios, and not the growth models

    @property
    def method(self) -> str:
        """The name without a window: "com-t" for "com-t5"."""
        return self.rule.name if isinstance(self.rule, ComT) else self.name

    @property
    def window(self) -> int | None:
        return self.rule.window if isinstance(self.rule, ComT) else None


def strategy_names() -> list[str]:
    return ["auto", *rule_names(), LastTen.name]


def alone(model: Model) -> Strategy:
    return Strategy(model.name, Elc(), (model,))


def choose_models(models: Models | None) -> tuple[Model, ...]:
    """Models from names, a comma-separated text, "all" or objects. GO, MO and Duane by default."""
    chosen: dict[str, Model] = {}
    for given in as_list(CLASSICAL if models is None else models, "--models"):
        for model in map(get_model, model_names() if _is_all(given) else [given]):
            if type(chosen.setdefault(model.name, model)) is not type(model) or (
                vars(chosen[model.name]) != vars(model)
            ):
                raise InputError(f"Two models are called '{model.name}'. Give each its own name.")
    return tuple(chosen.values())


def forecast_strategies(
    combine: RuleSpec | None,
    window: int | None,
    models: Models | None,
    kind: str,
    beside: Sequence[str],
) -> list[Strategy]:
    """The one combination that a forecast uses, then those `beside` it."""
    if combine is None:
        combine = "auto" if models is None and window is None else "com-t"
    window = WINDOW if window is None else whole_number(window, "--window", 0, _LONGEST_WINDOW)
    members = choose_models(models)
    if len(_named(combine, members, window, kind)) > 1:
        raise InputError("--combine takes one method here. `failcast backtest` compares several.")
    return _named([combine, *beside], members, window, kind)


def compared_strategies(
    combine: Rules | None, window: Windows | None, models: Models | None, kind: str
) -> list[Strategy]:
    """The combinations that a backtest compares, then each of their named members alone."""
    members = choose_models(models)
    rules = ["auto", *COMPARED] if combine is None else combine
    strategies = _named(rules, members, _COMPARED_WINDOWS if window is None else window, kind)
    if models is not None or any(strategy.members == members for strategy in strategies):
        strategies += [alone(member) for member in members]
    names = [strategy.name for strategy in strategies]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"A model and a rule are both called '{twice[0]}'. Rename one.")
    return strategies


def as_list(given: object, option: str) -> list[Any]:
    """One item, several, or a comma-separated text of them."""
    items: list[Any] = []
    for item in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        items += item.replace(",", " ").split() if isinstance(item, str) else [item]
    if not items:
        raise InputError(f"{option} is empty. Name at least one, or leave the option out.")
    return items


def _named(
    combine: Rules, members: tuple[Model, ...], window: Windows, kind: str
) -> list[Strategy]:
    """Strategies from names or rules. Plain `com-t` stands for one with each of the windows."""
    windows = [
        whole_number(int(w) if str(w).isdecimal() else w, "--window", 0, _LONGEST_WINDOW)
        for w in as_list(window, "--window")
    ]
    chosen: dict[str, Strategy] = {}
    for given in as_list(combine, "--combine"):
        for one in strategy_names() if _is_all(given) else [given]:
            for strategy in _strategies(one, members, windows, kind):
                if vars(chosen.setdefault(strategy.name, strategy).rule) != vars(strategy.rule):
                    raise InputError(f"Two rules are called '{strategy.name}'. Rename one.")
    return list(chosen.values())


def _is_all(given: object) -> bool:
    return isinstance(given, str) and given.lower() == "all"


def _strategies(
    given: RuleSpec, members: tuple[Model, ...], windows: Sequence[int], kind: str
) -> list[Strategy]:
    name = given.lower() if isinstance(given, str) else None
    if name == "auto":
        return [Strategy(name, SoftBayes(), auto_members(), adaptive=True)]
    if name == LastTen.name:
        return [alone(LastTen())]
    try:
        rules = [ComT(window) for window in windows] if name == ComT.name else [get_rule(given)]
    except CombinerError as error:
        known = "" if name is None else " `failcast models` lists every combination."
        raise InputError(f"{error}{known}") from None
    return [Strategy(_label(rule), rule, members) for rule in rules]


def _label(rule: Rule) -> str:
    return f"{rule.name}{rule.window}" if type(rule) is ComT else rule.name
