"""Forecast software failures, with intervals that hold."""

from base_models import (
    NHPP,
    FailureCounts,
    FailureData,
    FailureTimes,
    InputError,
    Model,
    duration,
    get_model,
    number,
    rate,
)
from combiner import Record, Rule
from failcast.analyses.backtest import backtest
from failcast.analyses.backtest_result import Backtest
from failcast.analyses.benchmark import Benchmark, benchmark
from failcast.analyses.fleet import Fleet
from failcast.analyses.forecast import forecast
from failcast.analyses.forecast_result import Forecast
from failcast.analyses.listings import datasets, models
from failcast.reading import read
from failcast.version import __version__

__all__ = [
    "NHPP",
    "Backtest",
    "Benchmark",
    "FailureCounts",
    "FailureData",
    "FailureTimes",
    "Fleet",
    "Forecast",
    "InputError",
    "Model",
    "Record",
    "Rule",
    "__version__",
    "backtest",
    "benchmark",
    "datasets",
    "duration",
    "forecast",
    "get_model",
    "models",
    "number",
    "rate",
    "read",
]
