"""Files whose records have named fields, as rows under headings: JSON and TMX."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.formats.tables.rows import Content, Row, rows_of
from wfst_st.formats.xml import Element, parse_xml

_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*"')
_TMX_START = re.compile(r"\s*(<[?!][^<]*){0,9}<tmx[\s>]")
_XML_LANG = "http://www.w3.org/XML/1998/namespace lang"
_MOST_FIELDS = 256
_OPENING_LINES = 20

Records = tuple[list[str], list[Row]]  # headings, and the rows under them
_Unit = tuple[int, dict[str, str]]  # of a TMX file: its line, and its text by language


def _records(name: str, numbered: Iterable[tuple[int, Mapping[str, str]]]) -> Records:
    headings: dict[str, None] = {}
    records = []
    for number, fields in numbered:
        headings |= dict.fromkeys(fields)
        if len(headings) > _MOST_FIELDS:
            raise InputError(f"{name} has over {_MOST_FIELDS} different fields, so it is no table")
        records.append((number, [fields.get(heading, "") for heading in headings]))
    return list(headings), rows_of(records)


def _opening(content: Content) -> str:
    return "\n".join(content.lines[:_OPENING_LINES])


def json_values(content: Content) -> Iterator[tuple[int, Any]]:
    """Each outermost value, on one line or several, with its line. An array gives its items."""
    text, decoder = "\n".join(content.lines), json.JSONDecoder(strict=False)
    between = re.compile(r"[\s,\[\]]*")
    position, line = 0, 1
    while (gap := between.match(text, position)) and (start := gap.end()) < len(text):
        line += gap[0].count("\n")
        try:
            value, position = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            problem = getattr(error, "msg", "it is nested too deeply, or a number is too long")
            line = getattr(error, "lineno", line)
            raise InputError(f"{content.name}, line {line}: not valid JSON: {problem}") from None
        yield line, value
        line += text.count("\n", start, position)


def starts_like_json(content: Content) -> bool:
    return bool(_JSON_START.match(_opening(content)))


def as_text(value: Any) -> str:
    """JSON can spell lone surrogates, which no file can hold."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return "" if value is None else text.encode(errors="replace").decode()


def _fields(record: Any, place: str) -> dict[str, str]:
    """Hugging Face's data sets have the languages within `translation`."""
    if not isinstance(record, dict):
        raise InputError(f"{place}: expected a JSON object, as on the lines before")
    inner = record.get("translation")
    if isinstance(inner, dict):
        record = {name: value for name, value in record.items() if value is not inner} | inner
    return {as_text(name): as_text(value) for name, value in record.items()}


def _is_column(value: Any) -> bool:
    """A list, or as pandas writes it, an object whose names are the rows' numbers."""
    if isinstance(value, dict):
        return bool(value) and all(map(str.isdecimal, value))
    return isinstance(value, list) and bool(value)


def _records_within(top: Any) -> list[Any]:
    """Of a file's only value, which may be a whole table in one of pandas' layouts."""
    if not isinstance(top, dict) or not top:
        return [top]
    if isinstance(rows := top.get("data"), list) and rows:
        if isinstance(names := top.get("columns"), list) and all(type(r) is list for r in rows):
            return [dict(zip(map(as_text, names), row, strict=False)) for row in rows]
        if all(isinstance(row, dict) for row in rows):
            return rows
    if _is_column(top) and all(isinstance(row, dict) for row in top.values()):
        return list(top.values())
    if all(map(_is_column, top.values())) and len({len(one) for one in top.values()}) == 1:
        columns = [one.values() if isinstance(one, dict) else one for one in top.values()]
        return [dict(zip(top, row, strict=True)) for row in zip(*columns, strict=True)]
    return [top]


def json_rows(content: Content) -> Records | None:
    if not starts_like_json(content):
        return None
    name = content.name
    values = list(json_values(content))
    if len(values) == 1:
        values = list(enumerate(_records_within(values[0][1]), 1))
    return _records(name, ((n, _fields(value, f"{name}, line {n}")) for n, value in values))


def _segment_text(element: Element) -> str:
    """Other elements than `hi` hold the formatting of the document that it came from."""
    parts = (
        child if isinstance(child, str) else _segment_text(child)
        for child in element.children
        if isinstance(child, str) or child.local_name == "hi"
    )
    return "".join(parts)


def _children(element: Element, name: str) -> list[Element]:
    return [child for child in element.elements if child.local_name == name]


def _unit(unit: Element, source_language: str) -> _Unit:
    texts = {}
    for variant in _children(unit, "tuv"):
        language = variant.attributes.get(_XML_LANG) or variant.required("lang")
        texts[language.lower()] = " ".join(map(_segment_text, _children(variant, "seg")))
    in_order = sorted(texts, key=lambda language: language[:2] != source_language[:2])
    return unit.line, {language: texts[language] for language in in_order}


def _with_regions_joined(units: list[_Unit]) -> list[_Unit]:
    """`en-US` and `en-GB` are one column, `en`, unless some unit has both."""
    regions: dict[str, set[str]] = {}
    for language in {language for _, texts in units for language in texts}:
        regions.setdefault(re.split("[-_]", language)[0], set()).add(language)
    names: dict[str, str] = {}
    for base, own in regions.items():
        if len(own) > 1 and all(len(own & texts.keys()) < 2 for _, texts in units):
            names |= dict.fromkeys(own, base)
    return [(n, {names.get(key, key): text for key, text in texts.items()}) for n, texts in units]


def is_tmx(content: Content) -> bool:
    return bool(_TMX_START.match(_opening(content)))


def tmx_rows(content: Content) -> Records | None:
    """A column for each language, the source's first."""
    if not is_tmx(content):
        return None
    top = parse_xml("\n".join(content.lines), content.name)[0]
    stated = [header.attributes.get("srclang", "") for header in _children(top, "header")]
    units = (unit for body in _children(top, "body") for unit in _children(body, "tu"))
    texts = [_unit(unit, "".join(stated).lower()) for unit in units]
    return _records(content.name, _with_regions_joined(texts))
