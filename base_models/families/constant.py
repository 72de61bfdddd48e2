"""The homogeneous Poisson process."""

from base_models.bases.nhpp import NHPP
from base_models.core.curve import Line


class ConstantRate(Line, NHPP):
    """The homogeneous Poisson process: m(t) = rate t.

    It has no growth at all, and is the limit that the other models fall back on.
    """

    title = "Constant rate (homogeneous Poisson process)"
