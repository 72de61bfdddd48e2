"""Weights and mixtures. Arrays in, arrays out: this package knows no model."""

from combiner.combination import Combination, combine
from combiner.mixture import invert, mix
from combiner.record import CombinerError, Record, Refits, running_total
from combiner.registry import get_rule, rule_names
from combiner.rule import Rule
from combiner.rules.com import Com, ComT, Elc
from combiner.rules.fixed_share import FixedShare
from combiner.rules.soft_bayes import SoftBayes

__all__ = [
    "Com",
    "ComT",
    "Combination",
    "CombinerError",
    "Elc",
    "FixedShare",
    "Record",
    "Refits",
    "Rule",
    "SoftBayes",
    "combine",
    "get_rule",
    "invert",
    "mix",
    "rule_names",
    "running_total",
]
