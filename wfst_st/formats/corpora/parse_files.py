"""Files of parses: JSON, tables, IOB folders and XML annotations."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from wfst_st.base.errors import InputError, counted, shown
from wfst_st.formats.corpora.label_table import TEXT_NAMES, has_intents, label_entries, slot_list
from wfst_st.formats.corpora.labelled import Labelled, keys_if_complete
from wfst_st.formats.corpora.not_text import require_sentences
from wfst_st.formats.corpora.parses import Parse, Slot, slot_of
from wfst_st.formats.corpora.slot_values import places_of, warn_of_misspelt
from wfst_st.formats.tables.columns import named_columns
from wfst_st.formats.tables.records import json_values
from wfst_st.formats.tables.rows import Content, read_content
from wfst_st.formats.tables.table import table_if_any, table_of
from wfst_st.formats.tables.workbook import is_workbook
from wfst_st.formats.xml import Element, read_xml
from wfst_st.io.encodings import read_lines, settle_text
from wfst_st.io.source import Origin, PathLike, open_source
from wfst_st.text.normalize import fold_words

_IOB_FILES = ("seq.in", "seq.out", "label")  # with a line of words, of tags, and the intent
_IOB_TAG = re.compile(r"O|[BI]-.+")
# Rasa's `[Paris](city)` and `[Paris]{"entity": "city"}`, and SLURP's `[city : Paris]`.
_MARKED_SLOT = re.compile(
    r"\[(?P<value>[^\[\]]+)\](?:\((?P<rasa>[\w.-]+)(?::[^()]*)?\)"
    r'|\{[^{}]*"entity"\s*:\s*"(?P<entity>[^"]+)"[^{}]*\})'
    r"|\[(?P<first>[\w.-]+) : (?P<last>[^\[\]]+)\]"
)
_ROUNDING = 1e-6
# How files of parses begin: JSON with an intent, XML, or an annotation within a few tags.
_PARSES_START = re.compile(rb'[{\[](?s:.*)"intent"\s*:|<\?xml|(<[^>]*>\s*){0,3}<[^>]*\stext\s*=')


def _iob_slots(words: list[str], tags: list[str], place: str) -> Iterator[Slot]:
    """As CoNLL's script has it, an I tag that continues nothing starts a slot."""
    open_slot = None  # its name
    start = 0
    for position, tag in enumerate([*tags, "O"]):  # the added O ends the last slot
        if not _IOB_TAG.fullmatch(tag):
            raise InputError(f"{place}: found {shown(tag)}, expected O, B-name or I-name")
        if open_slot is not None:
            if tag == f"I-{open_slot}":
                continue
            yield slot_of(open_slot, words, start=start, end=position)
        open_slot = None if tag == "O" else tag[2:]
        start = position


def _count_sentences(files: list[Labelled[str]]) -> int:
    """The lines of the first file, less those at its end that are blank in all."""

    def is_blank(file: Labelled[str], index: int) -> bool:
        return index >= len(file.entries) or not file.entries[index].strip()

    count = len(files[0].entries)
    while count > 0 and all(is_blank(file, count - 1) for file in files):
        count -= 1
    return count


def _read_iob(folder: Path, needs_intents: bool) -> list[Parse]:
    for name in _IOB_FILES:
        if not (folder / name).exists():
            raise InputError(f"{folder} lacks {name}; it needs {', '.join(_IOB_FILES)}")
    files = [Labelled(str(folder / name), list(read_lines(folder / name))) for name in _IOB_FILES]
    word_file, tag_file, intent_file = files
    count = _count_sentences(files)
    columns = [file.in_order_of(word_file.name, keys=None, count=count) for file in files]
    parses = []
    for number, (word_line, tag_line, intent_line) in enumerate(zip(*columns, strict=True), 1):
        words = word_line.lower().split()
        tags = tag_line.split()
        intent = intent_line.strip()
        place = f"{tag_file.name}, line {number}"
        if len(words) != len(tags):
            raise InputError(
                f"{place}: found {counted(len(tags), 'tag')} for "
                f"{counted(len(words), 'word')}; each word needs one"
            )
        if words and not intent and needs_intents:
            raise InputError(f"{intent_file.name}, line {number}: expected an intent")
        slots = tuple(_iob_slots(words, tags, place))
        parses.append(Parse(" ".join(words), intent or None, slots))
    return parses


def _leaves(element: Element, prefix: str = "") -> Iterator[tuple[str, str]]:
    """The name and the words of each slot. A nested one is named by its path."""
    for child in element.elements:
        if child.elements:
            yield from _leaves(child, f"{prefix}{child.name}.")
        else:
            yield prefix + child.name, child.required("text")


def with_slots_placed(parse: Parse, place: str) -> Parse:
    """Slots that have only a value get the place where its words are."""
    words = parse.text.split()
    loose = [slot for slot in parse.slots if slot.value and slot.start == slot.end]
    fixed = [slot for slot in parse.slots if slot.start < slot.end]
    try:
        places = places_of([s.value for s in loose], words, [(s.start, s.end) for s in fixed])
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    placed = [slot_of(slot.name, words, *at) for slot, at in zip(loose, places, strict=True)]
    return replace(parse, slots=tuple(sorted(fixed + placed, key=lambda slot: slot.start)))


def _annotation(element: Element) -> Parse:
    text = " ".join(fold_words(element.required("text")))
    slots = tuple(Slot(name, value, 0, 0) for name, value in _leaves(element))
    return with_slots_placed(Parse(text, element.name, slots), element.place)


def _read_annotations(path: PathLike) -> Labelled[Parse]:
    elements = read_xml(path)
    if len(elements) == 1 and "text" not in elements[0].attributes:
        elements = elements[0].elements  # it only wraps them
    places = [element.place for element in elements]
    return Labelled(os.fspath(path), list(map(_annotation, elements)), places=places)


def _json_slot(slot: Any, text: str) -> Slot:
    """One with no place has only a name and a value. Rasa and spaCy count characters."""
    words = text.split()
    name = str(slot.get("entity") or slot.get("slot") or slot["name"])
    if "start" not in slot or not words:
        return Slot(name, " ".join(str(slot["value"]).split()), start=0, end=0)
    start, end = slot["start"], slot["end"]
    by_words = " ".join(words[start:end])
    if "entity" in slot or (start < end and by_words != slot.get("value") == text[start:end]):
        first = len(text[: start + 1].split()) - 1
        start, end = first, first + len(text[start:end].split())
    if not 0 <= start <= end <= len(words):
        raise ValueError("a slot lies outside the words")
    return slot_of(name, words, start=start, end=end)


def _without_marks(marked: str) -> tuple[str, list[Any]]:
    """The text, and the slots that it marks, as Rasa's JSON would list them."""
    text, position, slots = "", 0, []
    for mark in _MARKED_SLOT.finditer(marked):
        text += marked[position : mark.start()]
        value = (mark["value"] or mark["last"]).strip()
        name = mark["rasa"] or mark["entity"] or mark["first"]
        slots.append({"entity": name, "start": len(text), "end": len(text) + len(value)})
        text, position = text + value, mark.end()
    return text + marked[position:], slots


def _json_parse(entry: Any) -> Parse:
    text = next((entry[name] for name in TEXT_NAMES if name in entry), "")
    intent = entry["intent"] if "intent" in entry or "label" not in entry else entry["label"]
    listed = slot_list(entry.get("slots", entry.get("entities")))
    if not listed:
        text, listed = _without_marks(text)
    slots = tuple(_json_slot(slot, text) for slot in listed)
    return Parse(" ".join(text.split()), None if intent is None else str(intent), slots)


def _with_scores(parse: Parse, entry: Any) -> Parse:
    confidence = float(entry.get("confidence") or 0)
    domain = None if entry.get("domain") is None else float(entry["domain"])
    if not 0 <= confidence <= 1 + _ROUNDING:
        confidence = 0.0  # on another program's scale, so it is not judged
    return replace(parse, confidence=confidence, domain=domain)


def _json_entries(content: Content) -> Labelled[Any]:
    """From JSON Lines, an array, or one object that has the entries by key."""
    numbered = list(json_values(content))
    name, entries = content.name, [entry for _, entry in numbered]
    whole = entries[0] if len(entries) == 1 and isinstance(entries[0], dict) else {}
    if whole and all(isinstance(entry, dict) and "intent" in entry for entry in whole.values()):
        places = [f"{name}, key {shown(key)}" for key in whole]
        return Labelled(name, list(whole.values()), list(whole), places=places)
    best = [(n, e) for n, e in numbered if not isinstance(e, dict) or e.get("rank", 1) == 1]
    keys = [entry.get("key") if isinstance(entry, dict) else None for _, entry in best]
    places = [f"{name}, line {number}" for number, _ in best]
    return Labelled(name, [entry for _, entry in best], keys_if_complete(keys), places=places)


def _parses_of(file: Labelled[Any], keeps_scores: bool) -> Labelled[Parse]:
    parses = []
    for place, entry in zip(file.places or (), file.entries, strict=True):
        try:
            parse = _json_parse(entry)
            parses.append(_with_scores(parse, entry) if keeps_scores else parse)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError) as error:
            problem = f"{error} is missing" if isinstance(error, KeyError) else error
            raise InputError(
                f'{place}: expected JSON with "text", "intent" and "slots", each slot with '
                f'"name", and with "start" and "end" or a "value" ({problem})'
            ) from None
    return replace(file, entries=parses)


def _head(path: PathLike) -> bytes:
    with open_source(Origin.of_path(path)) as source:
        settle_text(source)
        return source.peek(4096).lstrip()


def _iob_folder(path: PathLike) -> Path | None:
    """The folder, given it or any of its three files."""
    path = Path(path)
    if path.name in _IOB_FILES and all(path.with_name(name).exists() for name in _IOB_FILES):
        return path.parent
    return path if path.is_dir() else None


def holds_parses(path: PathLike) -> bool:
    """Whether references are labelled parses and not sentences."""
    folder = _iob_folder(path)
    if folder is not None and Path(path).name != "seq.in":  # that one alone is just sentences
        return (folder / "seq.out").exists()
    if not os.path.isfile(path) or named_columns(path):
        return False
    head = _head(path)
    if b"<tmx" not in head and _PARSES_START.match(head):
        return True
    if not (is_workbook(head) or b"intent" in head.lower()):
        return False
    table = table_if_any(read_content(path))
    return table is not None and has_intents(table)


def read_parses(path: PathLike, *, to_score: bool = False) -> Labelled[Parse]:
    """From an IOB folder or one of its files, from XML annotations, from JSON or a table.

    Parses `to_score` keep their confidence and domain score, and may have an empty label.
    """
    name = os.fspath(path)
    if folder := _iob_folder(path):
        parses = _read_iob(folder, needs_intents=not to_score)
        return Labelled(name, parses, places=[f"{name}, line {n + 1}" for n in range(len(parses))])
    if os.path.isfile(path) and _head(path).startswith(b"<"):
        return _read_annotations(path)
    content, columns = read_content(path), named_columns(path)
    is_json = content.sheet is None and "".join(content.lines[:9]).lstrip()[:1] in ("{", "[", "")
    if is_json and not columns:
        return _parses_of(_json_entries(content), keeps_scores=to_score)
    table = table_of(content, columns)
    if table.width < 2:
        require_sentences(content)
        raise InputError(f"{name}, line 1: expected JSON, XML or a table of sentences with intents")
    return _parses_of(label_entries(table, columns), keeps_scores=False)


def check_names(file: Labelled[Parse], right: Iterable[Parse] = ()) -> None:
    """Warn of intents and slots that seem misspelt. The names in `right` are not."""
    placed = list(zip(file.entries, file.places or (), strict=False))
    known = list(right)
    intents = [(parse.intent, place) for parse, place in placed if parse.intent]
    warn_of_misspelt("intent", intents, {parse.intent for parse in known if parse.intent})
    slots = [(slot.name, place) for parse, place in placed for slot in parse.slots]
    warn_of_misspelt("slot", slots, {slot.name for parse in known for slot in parse.slots})


def misplaced_values(file: Labelled[Parse]) -> list[str]:
    """A message for each sentence that lacks the value of one of its slots."""
    messages = []
    for parse, place in zip(file.entries, file.places or (), strict=False):
        if parse.text and any(slot.value and slot.start == slot.end for slot in parse.slots):
            try:
                with_slots_placed(parse, place)
            except InputError as error:
                messages.append(str(error))
    return messages
