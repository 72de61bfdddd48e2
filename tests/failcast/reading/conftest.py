"""Ways to hand the reader a file."""

import io
from pathlib import Path

import pytest

import failcast
from base_models.errors import naming_flags


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def read():
    """Read text or bytes as if they were a file."""

    def from_memory(content, **options):
        return failcast.read(
            io.BytesIO(content.encode() if isinstance(content, str) else content), **options
        )

    return from_memory


@pytest.fixture(scope="session")
def table():
    """`table("a,b", first, second)` is the text of a file with those columns."""

    def as_text(header, *columns, separator=","):
        rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
        return "\n".join([header, *rows] if header else rows) + "\n"

    return as_text


@pytest.fixture(scope="session")
def workbook():
    """`workbook(Data=rows, Notes=rows)` is the bytes of an xlsx file."""
    from openpyxl import Workbook

    def as_bytes(**sheets):
        book = Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(list(row))
        book.save(stream := io.BytesIO())
        return stream.getvalue()

    return as_bytes


@pytest.fixture(autouse=True)
def messages_as_written():
    with naming_flags():
        yield
