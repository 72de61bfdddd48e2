"""Text as it is compared, and as it is quoted in messages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_MISSING = re.compile(r'#?n/?a|na[nt]|null|none|[-+]?inf(inity)?|-|\?+|#[a-z/0]+[!?]|""', re.I)
_LONGEST, _MOST = 40, 12


def plain(text: str) -> str:
    """Without full-width forms, odd spaces, colour codes and invisible marks."""
    if text.isascii() and "\x1b" not in text:
        return text.strip()
    return _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).replace("\u2212", "-").strip()


def folded(text: str) -> str:
    """The same for two spellings that a person would call equal."""
    return " ".join(plain(text).casefold().split()).removesuffix(".0").rstrip(".")


def unaccented(text: str) -> str:
    """Without the accents on Latin letters. Other scripts keep their marks."""
    bare = re.sub("(?<=[A-Za-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare)


def marks_missing(text: str) -> bool:
    """Whether this stands in for a value, like n/a or #DIV/0!."""
    return bool(_MISSING.fullmatch(text.strip()))


def quoted(text: str) -> str:
    """A user's text for a message: on one short line, in single quotes."""
    short = " ".join(text[: 4 * _LONGEST].split())
    return f"'{short[: _LONGEST - 3]}...'" if len(short) > _LONGEST else f"'{short}'"


def choices(names: Iterable[str]) -> str:
    """A list for a message, cut short if it is long."""
    every = list(names)
    rest = f" and {len(every) - _MOST:,} more" if len(every) > _MOST else ""
    return ", ".join(every[:_MOST]) + rest
