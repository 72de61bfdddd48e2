"""Step 3: decide which columns hold the failures, and in what form."""

from failcast.reading.meaning.columns import interpret
from failcast.reading.meaning.layout import Layout
from failcast.reading.meaning.values import Values

__all__ = ["Layout", "Values", "interpret"]
