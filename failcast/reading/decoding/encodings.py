"""From bytes to text."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from base_models import InputError
from failcast.reading.cells.text import quoted
from failcast.reading.headings import NATIVE_WORDS
from failcast.reading.options import ReadOptions

_MARKS = {  # UTF-32's mark starts with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "gb18030", "cp932", "cp949", "big5", "cp1251", "cp1250"]
_ESCAPED = re.compile("[\udc80-\udcff]")
# What cp1252 makes of Polish, Czech and Turkish letters, and of those of DOS and old Macs.
_RARE_IN_THE_WEST = "[¹³¾¿£¥œŒìðÐýÝþÞøæšŠžŽŸƒ†‡‰]"
_SAMPLE = 1 << 16  # bytes


def to_text(content: bytes, options: ReadOptions) -> tuple[str, str, str | None]:
    """The text, its encoding (given, marked, UTF-8 or the likeliest), and any doubt of that."""
    encoding, sure = options.encoding or _marked(content), True
    if encoding:
        text = _decoded(content, encoding)
    else:
        text, encoding, sure = _guessed(content, options)
    start = text[:4096]
    if len(re.findall("[\x01-\x08\x0e-\x19\x1c-\x1f]", start)) > 2 + len(start) / 50:
        raise InputError(
            "The file is neither text nor a workbook. Export the data as CSV, xlsx or JSON, or "
            "name the text's encoding with --encoding."
        )
    word = None if sure else re.search(r"[a-zA-Z]{0,20}[^\0-\x7f]\w{0,20}", text)
    doubt = word and (
        f"The text is not UTF-8, and {encoding} is a guess. If {quoted(word[0])} is garbled, name "
        "the encoding with --encoding."
    )
    return text, encoding, doubt


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    declared = re.match(rb"<\?xml[^>]*encoding=.((?!utf)[\w-]+)", content, re.I)
    with suppress(LookupError):
        if declared:
            return codecs.lookup(declared[1].decode()).name
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > len(content[:2000]) / 4:  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"The text is not valid {encoding} at line {line}. Save the file again as UTF-8, or "
            "name its encoding with --encoding."
        ) from None
    except (LookupError, ValueError, TypeError):
        raise InputError(
            f"--encoding is '{encoding}', which is no known encoding. Use a name such as utf-8, "
            "utf-16, cp1252 or gb18030."
        ) from None


def _guessed(content: bytes, options: ReadOptions) -> tuple[str, str, bool]:
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8"), "utf-8", True
    text = content.decode("utf-8", "surrogateescape")
    stray = len(content) - len(text.encode("utf-8", "ignore"))
    sound = len(text) - stray - len(text.encode("ascii", "ignore"))
    if sound > 2 * stray or content.startswith(codecs.BOM_UTF8):  # UTF-8 with bytes pasted in
        mended = _ESCAPED.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return mended, "utf-8", True
    encoding, sure = _code_page(content, options)
    return content.decode(encoding, "replace"), encoding, sure


def _code_page(content: bytes, options: ReadOptions) -> tuple[str, bool]:
    """The likeliest, and whether the evidence is strong. A wrong guess can only garble names."""
    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:500])
    texts = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            texts[encoding] = codecs.getincrementaldecoder(encoding)().decode(sample[:_SAMPLE])
    asked = re.findall(r"\w+", f"{options.where} {options.column}".casefold())
    clues = [word for word in asked if not word.isascii()] + NATIVE_WORDS.split()
    for encoding, text in texts.items():
        if any(clue in text.casefold() for clue in clues):
            return encoding, True
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if "cp1252" in texts and sum(runs) < 1.5 * len(runs):  # accents among plain letters
        return "cp1252", not re.search(_RARE_IN_THE_WEST, texts["cp1252"])
    words = re.findall(r"[^\0-\x7f]{3,}", texts.get("cp1251", ""))
    if words and all(re.fullmatch("[\u0401-\u0457][\u0430-\u0457]+", word) for word in words):
        return "cp1251", False  # other scripts come out in mixed case
    if sum(runs) < 400:  # too little for statistics: see whether it is everyday Chinese
        with suppress(UnicodeDecodeError):
            sample.decode("gb2312")
            return "gb18030", False
    from charset_normalizer import from_bytes

    best = from_bytes(sample[:_SAMPLE], cp_isolation=list(texts)).best() if texts else None
    return best.encoding if best else next(iter(texts), "cp1252"), False
