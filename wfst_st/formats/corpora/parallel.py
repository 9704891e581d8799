"""Parallel text, as two files or as columns of one."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError, counted, shown
from wfst_st.formats.corpora.not_text import require_sentences
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.formats.corpora.timed import timed_format
from wfst_st.formats.corpora.transcripts import read_matching
from wfst_st.formats.tables.choice import check_widths, pair_columns, say_taken
from wfst_st.formats.tables.columns import named_columns
from wfst_st.formats.tables.headings import SOURCE, TARGET
from wfst_st.formats.tables.rows import Row, read_content
from wfst_st.formats.tables.table import Table, table_of
from wfst_st.io.source import PathLike
from wfst_st.text.moses import SEPARATOR, detokenized, unescaped
from wfst_st.text.normalize import split_words, without_entities

_FIRST_TWO_COLUMNS = (1, 2)


@dataclass(frozen=True)
class ParallelText:
    """The raw lines of both sides, and their words."""

    name: str  # of the source's file, for messages
    keys: list[str] | None  # of the source's file, if there are two files and it has keys
    numbers: Sequence[int]  # of the pairs' lines in that file
    lines: tuple[list[str], list[str]]  # the source's and the target's, without keys
    source: Sentences
    target: Sentences
    normalize: bool  # whether the words were normalised


def corpus_words(text: str, normalize: bool) -> list[str]:
    """Sentence markers go, since every model adds its own."""
    words = split_words(text, normalize)
    if "s>" not in text.lower():  # the usual case, and quick to tell
        return words
    return [word for word in words if word not in ("<s>", "</s>")]


def _as_meant(line: str) -> str:
    return without_entities(detokenized(line))


def _check_has_columns(table: Table, needed: int) -> None:
    """With no header to say otherwise, a short line has lost its separator."""
    for row in table.rows if table.headings is None and table.separator else ():
        if row.width < needed:
            raise InputError(
                f"{table.name}, line {row.number}: found {counted(row.width, 'column')} in "
                f"{shown(' '.join(row.cells))}, but {needed} are needed. Put a tab between a "
                "sentence and its translation, or give SOURCE and TARGET as two files."
            )


def _read_columns(
    path: PathLike, columns: Sequence[str | int], keyed: bool | None
) -> tuple[list[str], list[str], list[int]]:
    """The source's lines, the target's, and their numbers in the file."""
    content = read_content(path)
    if timed_format(content):
        raise InputError(f"{content.name} has timed text; give SOURCE and TARGET as two files")
    table = table_of(content, columns)
    if table.separator and not table.headings:
        require_sentences(content)
    if not table.rows:
        return [], [], []
    numbers = [int(name) for name in columns if str(name).isdecimal()]
    _check_has_columns(table, max([2, *numbers]))
    if tuple(columns) == _FIRST_TWO_COLUMNS and not table.headings:
        columns = ()  # which passes over keys
    source, target = pair_columns(table, columns, keyed)
    _check_has_columns(table, max(source, target) + 1)
    check_widths(table)
    if table.headings or table.width > 2 or table.separator != "\t":
        say_taken(table, source=source, target=target)
    rows = table.rows
    if table.separator in ("\t", SEPARATOR) and not table.headings:
        by_number = {row.number: row for row in rows}  # alignments count its empty lines too
        rows = [by_number.get(n, Row(n, [])) for n in range(1, rows[-1].number + 1)]
    return [r.cell(source) for r in rows], [r.cell(target) for r in rows], [r.number for r in rows]


def read_parallel_text(
    source: PathLike,
    target: PathLike | None,
    *,
    normalize: bool = True,
    keyed: bool | None = None,
    columns: Sequence[str | int] | None = None,
    keeps_tokens: bool = False,
) -> ParallelText:
    """With no `target`, `source` is a table of both sides.

    With `keeps_tokens`, no two are joined, so that given alignments still fit.
    """
    numbers: Sequence[int]
    if target is None:
        wanted = named_columns(source) if columns is None else columns
        source_lines, target_lines, numbers = _read_columns(source, wanted, keyed)
        keys = None
    elif columns is not None and tuple(columns) != _FIRST_TWO_COLUMNS:
        raise InputError("--columns chooses from one table; here there are two files")
    else:
        sides = (SOURCE, TARGET)
        source_file, (source_lines, target_lines) = read_matching([source, target], keyed, sides)
        keys, numbers = source_file.keys, range(1, len(source_lines) + 1)
    if normalize:
        as_written = unescaped if keeps_tokens else _as_meant
        source_lines, target_lines = ([*map(as_written, s)] for s in (source_lines, target_lines))
    return ParallelText(
        name=os.fspath(source),
        keys=keys,
        numbers=numbers,
        lines=(source_lines, target_lines),
        source=Sentences.from_words(corpus_words(line, normalize) for line in source_lines),
        target=Sentences.from_words(corpus_words(line, normalize) for line in target_lines),
        normalize=normalize,
    )
