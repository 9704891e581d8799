"""The first sheet of an XLSX or ODS file that is not empty."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.tables.cell_formats import as_shown

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MEMBERS = re.compile(rb"xl/|content\.xml|opendocument\.spreadsheet|\[Content_Types\]\.xml")
_MOST_UNPACKED_BYTES = 1 << 28
_MOST_COLUMNS, _MOST_ROWS = 256, 1 << 20
_MOST_REPEATS = 64  # of a cell; a sheet's empty rest is one cell repeated thousands of times
_SHEETS_SHOWN = 10
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"

Cells = tuple[int, list[str]]  # a row's number, from 1, and its cells
_Sheet = tuple[str, Iterator[Cells]]  # with its name


def is_workbook(head: bytes) -> bool:
    return head.startswith(OLD_EXCEL) or (head.startswith(ZIP) and bool(_MEMBERS.search(head)))


def _excel_rows(sheet: Any) -> Iterator[Cells]:
    sheet.reset_dimensions()  # some programs state them wrongly
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _MOST_ROWS:
            raise ValueError(f"it has over {_MOST_ROWS:,} rows")
        if cells:
            yield number, [as_shown(c.value, c.number_format) for c in cells[:_MOST_COLUMNS]]


def _excel_sheets(data: bytes) -> Iterator[_Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return ((sheet.title, _excel_rows(sheet)) for sheet in book.worksheets)


def _ods_rows(sheet: Any) -> Iterator[Cells]:
    number = 1
    for row in sheet.iter(f"{_TABLE}table-row"):
        cells = []
        for cell in row[:_MOST_COLUMNS]:
            repeats = min(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), _MOST_REPEATS)
            paragraphs = ("".join(part.itertext()) for part in cell.findall(f"{_TEXT}p"))
            cells += [" ".join(paragraphs)] * repeats
        yield number, cells[:_MOST_COLUMNS]
        number += int(row.get(f"{_TABLE}number-rows-repeated", 1))


def _ods_sheets(content: bytes) -> Iterator[_Sheet]:
    from xml.etree import ElementTree

    sheets = ElementTree.fromstring(content).iter(f"{_TABLE}table")
    return ((sheet.get(f"{_TABLE}name", ""), _ods_rows(sheet)) for sheet in sheets)


def _first_filled(sheets: Iterator[_Sheet], name: str) -> list[Cells]:
    for title, rows in sheets:
        if filled := [row for row in rows if any(row[1])]:
            if others := [shown(other) for other, rest in sheets if any(any(r[1]) for r in rest)]:
                log.warning(
                    "%s: only the sheet %s is read, and not %s. Save another as a file of its own.",
                    name,
                    shown(title),
                    ", ".join(others[:_SHEETS_SHOWN]),
                )
            return filled
    return []


def workbook_rows(data: bytes, name: str) -> list[Cells]:
    import warnings
    import zipfile

    if data.startswith(OLD_EXCEL):
        raise InputError(f"{name} is in an old Office format; save it as XLSX or CSV")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's, of styles that we do not read
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise ValueError("it unpacks to over 256 MB")
            if "content.xml" in archive.namelist():
                return _first_filled(_ods_sheets(archive.read("content.xml")), name)
            return _first_filled(_excel_sheets(data), name)
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(f"{name} is no workbook that can be read: {error}") from None
