"""The two ways in which a call can go wrong."""


class InputError(ValueError):
    """Bad data or a bad option. The message names the cause, the place and the way out."""


class FitError(ArithmeticError):
    """A model has no estimate on this data. `Model.fit` turns it into a failed fit."""
