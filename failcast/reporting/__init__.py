"""One self-contained page that answers first, and then shows its grounds."""

from failcast.reporting.writing import Report, report

__all__ = ["Report", "report"]
