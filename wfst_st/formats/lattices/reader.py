"""The one way in: any INPUT, as a stream of utterances."""

from __future__ import annotations

import copy
import functools
import os
import pkgutil
import re
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from wfst_st.base.errors import FatalInputError, InputError, log, shown
from wfst_st.formats.input import Input, matched
from wfst_st.formats.lattices.detect import detect_format
from wfst_st.formats.lattices.files import InputPart, parts_of
from wfst_st.formats.lattices.head import head_lines
from wfst_st.formats.lattices.names import INPUT_FORMATS
from wfst_st.formats.openfst.symbols import read_symbols
from wfst_st.formats.tables.workbook import is_workbook
from wfst_st.formats.utterance import (
    Reading,
    SymbolTable,
    Utterance,
    content_of,
    explained,
    is_entry,
    name_labels,
    utterance_name,
)
from wfst_st.io.encodings import Decoder, raw_lines, settle_text
from wfst_st.io.output import spooling
from wfst_st.io.source import Origin, PathLike, Source, open_source
from wfst_st.io.specifier import kaldi_origin
from wfst_st.lattice.lattice import Lattice, data_of

if TYPE_CHECKING:
    from wfst_st.formats.corpora.labelled import Labelled
_T = TypeVar("_T")
# Each reader's module and name. They are imported when needed, which keeps start-up short.
_READERS = {
    "kaldi": "lattices.kaldi_archive:read_archive",
    "slf": "lattices.slf:read_slf",
    **dict.fromkeys(("plf", "plf-log", "plf-prob"), "lattices.plf:read_plf"),
    "cn": "lattices.confusion:read_moses_networks",
    "fst": "openfst.reader:read_fst",
    **dict.fromkeys(
        ("fst-text", "fst-acceptor", "fst-transducer"), "lattices.fst_text:read_fst_text"
    ),
    "nbest": "lattices.nbest:read_moses_nbest",
    "json": "lattices.nbest_json:read_json_nbest",
    "text": "lattices.plain:read_text",
}
# The readers of these take every label for a word, and do not look at the symbol table.
_FORMATS_FOR_WORDS = ("slf", "plf", "plf-log", "plf-prob", "cn", "nbest", "json")

# What the name of a file says of its content.
_HOLDS_ONE_LATTICE = re.compile(r"\.(slf|lat|htk|fst|fst\.txt)(\.gz)?$", re.I)
_NEVER_TEXT = re.compile(r"(\.(slf|htk|fst)|\blat\.\d+)(\.gz)?$", re.I)

# What follows the key in a Kaldi text archive: the rows of a lattice, or a sausage.
_KALDI_TEXT_OBJECT = re.compile(rb"[ \t\r]*\n(\d|\r?\n)|\[ \d")


class LatticeInput(Input):
    """One or more files, folders or Kaldi specifiers, and how to read them.

    The format is recognised from the content unless `format` names it. `words` is the symbol table
    for integer labels. Iterating streams the utterances in order: all, or those with the keys in
    `only`, where one without a key goes by its number, from 1.
    """

    def __init__(
        self,
        inputs: PathLike | Sequence[PathLike],
        *,
        format: str | None = None,
        words: PathLike | None = None,
        keyed: bool | None = None,
        only: Collection[str] = (),
        allow_commands: bool = False,
    ) -> None:
        if format is not None and format not in INPUT_FORMATS:
            raise FatalInputError(f"no format is called {format!r}: {', '.join(INPUT_FORMATS)}")
        arguments = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
        self.parts = tuple(part for argument in arguments for part in parts_of(argument))
        symbols = None if words is None else read_symbols(words)
        self.reading = Reading(symbols=symbols, keyed=keyed, variant=format)
        self.only = frozenset([only] if isinstance(only, str) else only)
        self.allow_commands = allow_commands

    @property
    def name(self) -> str:
        return self.parts[0].origin.name if len(self.parts) == 1 else "the input"

    @property
    def is_repeatable(self) -> bool:
        return not any(part.origin.is_stream for part in self.parts)

    def __iter__(self) -> Iterator[Utterance]:
        return self._chosen() if self.only else self._all()

    def _all(self) -> Iterator[Utterance]:
        for part in self.parts:
            yield from self._read(part)

    def _names_in_only(self, key: str | None, position: int) -> frozenset[str]:
        """The names by which `only` asks for this utterance."""
        names = {key} if key else {str(position + 1), utterance_name(None, position)}
        return self.only & names

    def _chosen(self) -> Iterator[Utterance]:
        missing = set(self.only)
        for position, utterance in enumerate(self._all()):
            names = self._names_in_only(utterance.key, position)
            if names:
                missing -= names
                utterance.key = utterance_name(utterance.key, position)
                yield utterance
            elif not is_entry(utterance):  # what was lost may have been asked for
                yield utterance
        for key in sorted(missing):
            absent = InputError(f"there is no utterance {shown(key)}")
            yield Utterance(None, self.name, absent, is_entry=False)

    def matching(
        self, read: Callable[[list[str | None]], Labelled[_T]], *, spare_allowed: bool = False
    ) -> list[_T]:
        """What another file, read with the help of our keys, has for each utterance."""

        def is_chosen(key: str | None, position: int) -> bool:
            return not self.only or bool(self._names_in_only(key, position))

        return matched(
            self._all(), self.name, read=read, is_chosen=is_chosen, spare_allowed=spare_allowed
        )

    def count(self) -> int:
        return sum(1 for _ in self)

    def _read(self, part: InputPart) -> Iterator[Utterance]:
        is_permissive = "p" in part.options
        for utterance in self._entries(part):
            if is_permissive:
                content = content_of(utterance)
                if isinstance(content, InputError):
                    log.warning(
                        "skipped, as the option 'p' asks: %s", explained(utterance, content)
                    )
                    continue
            yield utterance

    def _entries(self, part: InputPart) -> Iterator[Utterance]:
        """The utterances of `part`. If it cannot be read to its end, the last one says why."""
        stem = None if self.reading.keyed is False else part.stem
        try:
            with open_source(part.origin) as source:
                yield from self._read_source(source, part, replace(self.reading, stem=stem))
        except FatalInputError:
            raise
        except InputError as error:
            name = part.origin.name
            failure = InputError(str(error))  # without the frames it would keep alive
            if part.in_folder and _HOLDS_ONE_LATTICE.search(name):
                yield Utterance(stem, name, failure)
            else:
                yield Utterance(None, name, failure, is_entry=False)

    def _read_source(
        self, source: Source, part: InputPart, reading: Reading
    ) -> Iterator[Utterance]:
        settle_text(source)
        format = reading.variant
        if format is None:
            format = "text" if is_workbook(source.peek()) else _format_of(source, part)
            if format in ("text", "json") and (rows := _as_table(source, format, part, reading)):
                return rows
        if format == "scp":
            return self._read_script(source, reading)
        if format == "text" and part.options and reading.keyed is None:
            reading = replace(reading, keyed=True)  # every Kaldi table has keys
        utterances = _read_as(format, source, reading)
        symbols = reading.symbols
        if symbols is not None and format in _FORMATS_FOR_WORDS:
            return (_with_named_labels(utterance, symbols) for utterance in utterances)
        return utterances

    def _read_script(self, source: Source, reading: Reading) -> Iterator[Utterance]:
        """Kaldi's scp: each line has a key, and where its lattice is."""
        decode = Decoder(source)
        for number, raw in enumerate(raw_lines(source), 1):
            if not raw.strip():
                continue
            place = f"{source.name}, line {number}"
            key, *rest = raw.split(None, 1)
            location = rest[0].strip() if rest else b""
            origin = kaldi_origin(os.fsdecode(location))
            if origin.command is not None and not self.allow_commands:
                raise FatalInputError(
                    f"{place}: this line runs the command {shown(origin.command, 80)}. "
                    "If you trust the file, add --allow-commands."
                )
            load = functools.partial(_read_one, origin, replace(reading, variant=None))
            yield Utterance(decode.key(key), place, load)

    def fingerprint(self) -> str:
        """Of the options, and of the content of those parts that are files."""
        reading = self.reading
        options = (reading.keyed, reading.variant, sorted(self.only))
        words = None if reading.symbols is None else reading.symbols.words
        digest = zlib.crc32(ascii(options).encode())
        digest = zlib.crc32(ascii(words).encode(), digest)
        for part in self.parts:
            if part.columns:
                digest = zlib.crc32(ascii(part.columns).encode(), digest)
            if part.origin.path and os.path.isfile(part.origin.path):
                for block in part.origin.blocks():
                    digest = zlib.crc32(block, digest)
        return f"{digest:08x}"

    @contextmanager
    def repeatable(self) -> Iterator[LatticeInput]:
        """This input, with pipes and standard input copied to temporary files."""
        with spooling() as spooled:
            other = copy.copy(self)
            other.parts = tuple(replace(part, origin=spooled(part.origin)) for part in self.parts)
            yield other

    def _paths(self) -> list[str]:
        return [part.origin.path for part in self.parts if part.origin.path]


Inputs = PathLike | Sequence[PathLike] | LatticeInput


def as_input(inputs: Inputs) -> LatticeInput:
    """Paths are read with the default options."""
    return inputs if isinstance(inputs, LatticeInput) else LatticeInput(inputs)


def _format_of(source: Source, part: InputPart) -> str:
    """For when the user named none."""
    if "scp" in part.options:
        return "scp"
    format = detect_format(source)
    if format == "text":
        _check_is_text(source, part)
    return format


def _read_as(format: str, source: Source, reading: Reading) -> Iterator[Utterance]:
    read = pkgutil.resolve_name(f"wfst_st.formats.{_READERS[format]}")
    utterances: Iterator[Utterance] = read(source, reading)
    return utterances


def _as_table(
    source: Source, format: str, part: InputPart, reading: Reading
) -> Iterator[Utterance] | None:
    """None if it has no columns. Then what seemed to be text must be sentences."""
    from wfst_st.formats.corpora.not_text import require_sentences
    from wfst_st.formats.lattices.structured import structured_utterances
    from wfst_st.formats.tables.rows import Content

    if not part.options and (rows := structured_utterances(source, reading, part.columns)):
        return rows
    if format == "text":
        require_sentences(Content(source.name, head_lines(source)))
    return None


def _check_is_text(source: Source, part: InputPart) -> None:
    """A file that is named or placed as lattices must not pass for sentences."""
    head = source.peek(200).strip()
    if part.in_folder and not head:
        raise InputError(f"{source.name} is empty; did its decoding job fail?")
    if head and (part.in_folder or _NEVER_TEXT.search(source.name)):
        raise InputError(
            f"{source.name} holds no lattices: it starts {shown(head.decode(errors='replace'))}. "
            "If these are sentences, use --format text."
        )


def _with_named_labels(utterance: Utterance, symbols: SymbolTable) -> Utterance:
    """For integer labels that were converted into a format meant for words."""

    def load() -> Lattice:
        content = content_of(utterance)
        if isinstance(content, InputError):
            raise content
        assert isinstance(content, Lattice)
        is_numbered = all(word in symbols.words for word in data_of(content).words if word)
        return name_labels(content, symbols) if is_numbered else content

    return Utterance(utterance.key, utterance.place, load)


def _read_one(origin: Origin, reading: Reading) -> Lattice:
    """The lattice that a script line points at. Whatever goes wrong fails that line alone."""
    from wfst_st.formats.lattices.kaldi_archive import SAUSAGE_SIGNATURE, ArchiveReader

    if not origin.path and origin.command is None:
        raise InputError("expected a key and then a file, `file:offset` or `command |`")
    try:
        with open_source(origin) as source:
            settle_text(source)
            head = source.peek(64)
            if _KALDI_TEXT_OBJECT.match(head) or head.startswith(SAUSAGE_SIGNATURE):
                content = ArchiveReader(source, reading).read_object()
                return Utterance(None, origin.name, content).lattice
            return _only_utterance(source, origin, reading).lattice
    except FatalInputError as error:
        raise InputError(str(error)) from None


def _only_utterance(source: Source, origin: Origin, reading: Reading) -> Utterance:
    format = detect_format(source)
    if format in ("text", "scp") or (origin.offset and format != "fst"):
        raise InputError(f"there is no lattice at {origin.name}; is the script out of date?")
    utterances = _read_as(format, source, reading)
    first = next(utterances, None)
    second = next(utterances, None)
    if first is None or second is not None:
        raise InputError(f"{origin.name} must hold exactly one lattice, or have an offset")
    if origin.command is not None:
        while source.read():  # to the end, where its exit status is known
            pass
    return first
