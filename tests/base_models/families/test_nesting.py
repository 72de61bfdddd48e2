"""No model fits worse than one that it contains."""

from functools import cache

import pytest

from base_models import get_model
from failcast import bundled

NESTED_IN = {
    "constant": "go mo duane jm m-7",
    "go": "m-2 m-3 m-6 m-7 m-11 gamma pareto weibull truncated-normal gompertz",
    "mo": "m-16 pareto",
    "duane": "gamma weibull log-normal log-logistic log-extreme-max",
    "m-1": "m-10 m-12 m-13 m-22 gamma",
    "m-2": "m-8 m-10 m-11 m-21",
    "m-7": "m-8 m-16",
    "m-3": "m-5 m-17",
    "m-4": "m-5 m-19",
    "m-5": "m-21 m-23",
    "m-17": "m-24",
    "m-19": "m-21",
    "m-21": "ahmad",
}


@pytest.mark.parametrize("series", ["sys3", "exercise-counts"])
def test_a_larger_model_is_at_least_as_likely(series):
    data = bundled.load(series)
    score = cache(lambda name: get_model(name).fit(data).log_likelihood)
    for smaller, larger in NESTED_IN.items():
        for name in larger.split():
            assert score(name) >= score(smaller) - 1e-6, (name, smaller)
