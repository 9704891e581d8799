"""The sentences of a table, or of timed text."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.labelled import Labelled, Transcripts
from wfst_st.formats.corpora.markup import marked
from wfst_st.formats.corpora.timed import Segment, Timed, keys_of, seconds_of, utterances_of
from wfst_st.formats.tables.choice import check_widths, key_columns, say_taken, text_column
from wfst_st.formats.tables.headings import key_rank
from wfst_st.formats.tables.table import Table

_TIME = re.compile(r"(\d{1,4}:){0,2}\d{1,9}([.,]\d+)?")
_AUDIO_FILE = re.compile(r".*\.\w{3,4}")


def timed_transcripts(name: str, timed: Timed) -> Transcripts:
    segments = utterances_of(timed)
    places = [f"{name}, line {segment.line}" for segment in segments]
    texts = [segment.text for segment in segments]
    if timed.format == "stm":
        texts = list(map(marked, texts, places))
    return Labelled(name, texts, keys_of(segments), timed=timed, places=places)


def key_sets(table: Table, columns: Sequence[int]) -> list[list[str]]:
    """Each column's values; and for files, their names and stems too, which `decode` goes by."""
    sets = []
    for column in columns:
        keys = ["_".join(row.cell(column).split()) for row in table.rows]
        sets.append(keys)
        if all(map(_AUDIO_FILE.fullmatch, keys)):
            names = [os.path.basename(key.replace("\\", "/")) for key in keys]
            sets += [names, [os.path.splitext(name)[0] for name in names]]
    return [keys for keys in sets if len(set(keys)) == len(keys)]


def _as_timed(table: Table, text: int, keys: Sequence[int]) -> Timed | None:
    """If its rows are stretches of recordings, and not utterances with names of their own."""
    start, end = table.find("start"), table.find("end")
    if start is None or end is None or not table.headings or (keys and len(table.rows) > 1):
        return None
    times = [(row.cell(start), row.cell(end)) for row in table.rows]
    if not all(_TIME.fullmatch(time) for pair in times for time in pair):
        return None
    is_whisper_tsv = table.headings == ["start", "end", "text"] and table.separator == "\t"
    unit = 0.001 if is_whisper_tsv and all("".join(pair).isdecimal() for pair in times) else 1
    named = [n for n, heading in enumerate(table.headings) if key_rank(heading) is not None]
    segments = [
        Segment(
            line=row.number,
            start=unit * seconds_of(first),
            end=unit * seconds_of(last),
            text=row.cell(text),
            recording="_".join(row.cell(named[0]).split()) if named else "",
        )
        for row, (first, last) in zip(table.rows, times, strict=True)
    ]
    return Timed("table", segments)


def table_transcripts(table: Table, wanted: Sequence[str | int], side: str | None) -> Transcripts:
    if not table.rows:
        raise InputError(f"{table.name} is a table with no rows")
    check_widths(table)
    text = text_column(table, wanted, side)
    keys = key_columns(table, [text])
    if timed := _as_timed(table, text, keys):
        say_taken(table, sentences=text)
        return timed_transcripts(table.name, timed)
    say_taken(table, sentences=text, keys=keys[0] if keys else None)
    sets = key_sets(table, keys)
    return Labelled(
        table.name,
        entries=[row.cell(text) for row in table.rows],
        keys=sets[0] if sets else None,
        other_keys=sets[1:],
        places=[f"{table.name}, line {row.number}" for row in table.rows],
    )
