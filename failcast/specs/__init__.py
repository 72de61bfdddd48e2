"""An experiment in one file: read its spec, run it, and write its tables and figures."""

from failcast.specs.running import run

__all__ = ["run"]
