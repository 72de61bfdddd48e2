"""Failure data, what a model is, and the models themselves."""

from base_models.context import Clock, Source
from base_models.data import FailureCounts, FailureData, FailureTimes
from base_models.errors import FitError, InputError
from base_models.model import Fit, Model, Status, Walk
from base_models.nhpp import NHPP
from base_models.outlook import Outlook
from base_models.parameters import Parameter, duration, number, rate
from base_models.process import GrowthProcess, Process
from base_models.registry import get_model, model_names

__all__ = [
    "NHPP",
    "Clock",
    "FailureCounts",
    "FailureData",
    "FailureTimes",
    "Fit",
    "FitError",
    "GrowthProcess",
    "InputError",
    "Model",
    "Outlook",
    "Parameter",
    "Process",
    "Source",
    "Status",
    "Walk",
    "duration",
    "get_model",
    "model_names",
    "number",
    "rate",
]
