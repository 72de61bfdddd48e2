"""Step 1: from a file, a stream or an object in memory to rows of text."""

from failcast.reading.decoding.grid import Grid
from failcast.reading.decoding.sources import content_of, decode, name_of

__all__ = ["Grid", "content_of", "decode", "name_of"]
