"""Forecast software failures, with intervals that hold."""

from base_models import (
    NHPP,
    CheckError,
    EffortModel,
    FailureCounts,
    FailureData,
    FailureTimes,
    InputError,
    Model,
    Unified,
    check_model,
    duration,
    get_model,
    number,
    rate,
)
from combiner import Record, Rule
from failcast.analyses.backlog import backlog
from failcast.analyses.backtest import backtest
from failcast.analyses.backtest_result import Backtest
from failcast.analyses.benchmark import Benchmark, benchmark
from failcast.analyses.fit import fit
from failcast.analyses.fit_result import Fits
from failcast.analyses.fleet import Fleet
from failcast.analyses.forecast import forecast
from failcast.analyses.forecast_result import Forecast
from failcast.analyses.listings import datasets, models
from failcast.analyses.release import release
from failcast.analyses.release_result import Release
from failcast.analyses.simulate import simulate
from failcast.reading import read
from failcast.reporting import report
from failcast.version import __version__

__all__ = [
    "NHPP",
    "Backtest",
    "Benchmark",
    "CheckError",
    "EffortModel",
    "FailureCounts",
    "FailureData",
    "FailureTimes",
    "Fits",
    "Fleet",
    "Forecast",
    "InputError",
    "Model",
    "Record",
    "Release",
    "Rule",
    "Unified",
    "__version__",
    "backlog",
    "backtest",
    "benchmark",
    "check_model",
    "datasets",
    "duration",
    "fit",
    "forecast",
    "get_model",
    "models",
    "number",
    "rate",
    "read",
    "release",
    "report",
    "simulate",
]
