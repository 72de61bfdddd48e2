"""The homogeneous Poisson process."""

from base_models.bases.nhpp import NHPP
from base_models.core.curve import Line


class ConstantRate(Line, NHPP):
    title = "Constant rate (homogeneous Poisson process)"
