"""What the text in a cell says: a number, a date, a name or nothing."""

from failcast.reading.cells.dates import is_date
from failcast.reading.cells.numbers import is_number

__all__ = ["is_date", "is_number", "is_value"]


def is_value(text: str) -> bool:
    """Whether a cell is a number or a date."""
    return is_number(text) or is_date(text)
