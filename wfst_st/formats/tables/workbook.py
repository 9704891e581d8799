"""The first sheet of an XLSX or ODS file."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

from wfst_st.base.errors import InputError

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MEMBERS = re.compile(rb"xl/|content\.xml|opendocument\.spreadsheet|\[Content_Types\]\.xml")
_MOST_UNPACKED_BYTES = 1 << 28
_MOST_COLUMNS, _MOST_ROWS = 256, 1 << 20
_MOST_REPEATS = 64  # of a cell; a sheet's empty rest is one cell repeated thousands of times
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"

Cells = tuple[int, list[str]]  # a row's number, from 1, and its cells


def is_workbook(head: bytes) -> bool:
    return head.startswith(OLD_EXCEL) or (head.startswith(ZIP) and bool(_MEMBERS.search(head)))


def _excel_rows(data: bytes) -> Iterator[Cells]:
    import openpyxl

    sheet = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets[0]
    sheet.reset_dimensions()  # some programs state them wrongly
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise ValueError(f"it has over {_MOST_ROWS:,} rows")
        if values:
            yield number, ["" if value is None else str(value) for value in values[:_MOST_COLUMNS]]


def _ods_rows(content: bytes) -> Iterator[Cells]:
    from xml.etree import ElementTree

    table, text = _ODS % "table", _ODS % "text"
    sheet = next(ElementTree.fromstring(content).iter(f"{table}table"))
    number = 1
    for row in sheet.iter(f"{table}table-row"):
        cells = []
        for cell in row[:_MOST_COLUMNS]:
            repeats = min(int(cell.get(f"{table}number-columns-repeated", 1)), _MOST_REPEATS)
            paragraphs = ("".join(part.itertext()) for part in cell.findall(f"{text}p"))
            cells += [" ".join(paragraphs)] * repeats
        yield number, cells[:_MOST_COLUMNS]
        number += int(row.get(f"{table}number-rows-repeated", 1))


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
                return list(_ods_rows(archive.read("content.xml")))
            return list(_excel_rows(data))
    except Exception as error:  # a damaged workbook fails in many ways
        raise InputError(f"{name} is no workbook that can be read: {error}") from None
