"""Grouping utterances into chunks, and running a task on one chunk."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.batch.task import Item, Task
from wfst_st.formats.utterance import (
    Signal,
    Utterance,
    content_of,
    explained,
    is_entry,
    utterance_name,
)
from wfst_st.lattice.lattice import Lattice, checksum

# A chunk ends at either limit, or after one recording.
_CHUNK_UTTERANCES = 128
_CHUNK_ARCS = 20_000


class Result(NamedTuple):
    """What is written for one utterance."""

    name: str  # of the utterance, which names its file if the output is a folder
    data: bytes  # after a failure, the placeholder, which may be empty
    error: str | None  # None if it succeeded


@dataclass
class Chunk:
    """Consecutive utterances, which one thread or worker takes together."""

    first: int  # the position of its first utterance in the whole input
    utterances: list[Utterance]
    digest: int  # of the utterances, for a resumed run to check; 0 if no journal is kept


@dataclass
class ChunkResult:
    results: list[Result]  # one for each utterance
    totals: Counter[str]  # what the task counted on this chunk
    digest: int  # the chunk's


def digest_of(utterances: Iterable[Utterance]) -> int:
    """A checksum of their keys and content. Journals store it."""
    digest = 0
    for utterance in utterances:
        content = content_of(utterance)
        lattice = content if isinstance(content, Lattice) else None
        digest = checksum(utterance.key or "", lattice, digest)
        if isinstance(content, Signal):
            digest = content.checksum(digest)
    return digest


def chunks(utterances: Iterable[Utterance], first: int, *, with_digest: bool) -> Iterator[Chunk]:
    """Parse the utterances, and group them so that each chunk is a moment's work.

    `first` is the position of the first of them in the whole input.
    """
    for group in _groups(utterances):
        digest = digest_of(group) if with_digest else 0
        yield Chunk(first, group, digest)
        first += len(group)


def _groups(utterances: Iterable[Utterance]) -> Iterator[list[Utterance]]:
    group: list[Utterance] = []
    arcs = 0
    for utterance in utterances:
        group.append(utterance)
        content = content_of(utterance)
        if isinstance(content, Lattice):
            arcs += content.num_arcs
        if len(group) == _CHUNK_UTTERANCES or arcs >= _CHUNK_ARCS or isinstance(content, Signal):
            yield group
            group = []
            arcs = 0
    if group:
        yield group


def run_chunk(task: Task, chunk: Chunk) -> ChunkResult:
    """A result for every utterance. The task sees only those that could be read."""
    parsed = [
        (position, utterance, content_of(utterance))
        for position, utterance in enumerate(chunk.utterances, chunk.first)
    ]
    items = [
        Item(position, utterance.key, content)
        for position, utterance, content in parsed
        if not isinstance(content, InputError)
    ]
    totals: Counter[str] = Counter()
    outcomes = iter(task.process(items, totals))

    results = []
    for position, utterance, content in parsed:
        outcome = content if isinstance(content, InputError) else next(outcomes)
        if isinstance(outcome, bytes):
            results.append(Result(utterance_name(utterance.key, position), outcome, None))
        else:
            results.append(_failed_result(task, utterance, position=position, error=outcome))
    return ChunkResult(results, totals, chunk.digest)


def _failed_result(task: Task, utterance: Utterance, *, position: int, error: InputError) -> Result:
    message = explained(utterance, error)
    if isinstance(error, FatalInputError):
        raise FatalInputError(message)
    placeholder = b""
    if is_entry(utterance):
        blank = Item(position, utterance.key, Lattice.from_arcs([], {}))
        placeholder = task.placeholder(blank, message)
    return Result(utterance_name(utterance.key, position), placeholder, message)
