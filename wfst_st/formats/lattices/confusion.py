"""Confusion networks: Moses's text form and Kaldi's sausages."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Sequence

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.lattices.head import head_lines
from wfst_st.formats.openfst.layout import Cursor
from wfst_st.formats.openfst.symbols import EPSILON_SYMBOL, is_label
from wfst_st.formats.utterance import Reading, Utterance, name_labels
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import Source
from wfst_st.lattice.confusion import Slot
from wfst_st.lattice.lattice import (
    EPSILON,
    STANDARD_COSTS,
    ZERO_PROBABILITY_COST,
    Lattice,
    build_lattice,
)

_MOSES_EPSILON = "*EPS*"
_PROBABILITY = re.compile(r"[01](\.\d*)?|\.\d+|\d(\.\d*)?[eE]-\d+")
_MAX_SCORES_PER_WORD = 8
_MIN_FITTING_SHARE = 0.75  # of the lines, for a file to pass as a network
_SLOT_OVERHEAD_BYTES = 100  # what a slot takes in memory beyond its text
_MAX_POSTERIOR = 1.01  # rounding can take one just above 1

# A slot as it is read: its words, each with one or more probabilities.
_ScoredSlot = list[tuple[str, list[float]]]


def probability_cost(probability: float) -> float:
    """The negated log, with a finite cost for 0 and no cost above 1."""
    if math.isnan(probability):
        raise InputError("a probability is not a number")
    if probability <= 0:
        return ZERO_PROBABILITY_COST
    return -math.log(min(probability, 1))


def _probability(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        raise InputError(f"found {shown(field)} but expected a probability") from None


def _network(slots: Sequence[_ScoredSlot]) -> Lattice:
    """A word's first probability gives its graph cost. An empty slot is skipped."""
    slots = [slot for slot in slots if slot]
    scores = max((len(probabilities) for slot in slots for _, probabilities in slot), default=1)
    arcs = []
    for state, slot in enumerate(slots):
        for word, probabilities in slot:
            graph, *further = map(probability_cost, probabilities)
            arcs.append((state, state + 1, word, (graph, 0.0, *further)))
    further_names = tuple(f"score{number}" for number in range(2, scores + 1))
    return build_lattice(arcs, {len(slots): ()}, names=STANDARD_COSTS + further_names)


def _is_slot(fields: list[str], scores: int) -> bool:
    """Whether `fields` are words, each followed by `scores` probabilities."""
    step = 1 + scores
    if len(fields) % step != 0:
        return False
    return all(_PROBABILITY.fullmatch(field) for at, field in enumerate(fields) if at % step != 0)


def scores_per_word(lines: Sequence[str]) -> int | None:
    """How many probabilities follow each word, if these are the lines of a Moses network."""
    rows = [line.split() for line in lines if line.strip()]
    if not rows:
        return None
    for scores in range(_MAX_SCORES_PER_WORD, 0, -1):
        fitting = sum(_is_slot(row, scores) for row in rows)
        if fitting >= _MIN_FITTING_SHARE * len(rows):
            return scores
    return None


def _moses_slot(line: str, scores: int) -> _ScoredSlot:
    fields = line.split()
    step = 1 + scores
    if len(fields) % step != 0:
        raise InputError(f"in {shown(' '.join(fields))}, a word lacks its probability")
    slot = []
    for at in range(0, len(fields), step):
        word = EPSILON if fields[at] == _MOSES_EPSILON else fields[at]
        slot.append((word, [_probability(field) for field in fields[at + 1 : at + step]]))
    return slot


def read_moses_networks(source: Source, reading: Reading) -> Iterator[Utterance]:
    """A slot on each line, and a blank line after each network."""
    scores = scores_per_word(head_lines(source)) or 1
    decode = Decoder(source)

    def utterance(lines: list[bytes], first_line: int) -> Utterance:
        def load() -> Lattice:
            return _network([_moses_slot(decode(raw), scores) for raw in lines])

        return Utterance(None, f"{source.name}, line {first_line}", load)

    lines: list[bytes] = []
    first_line = 1
    size = 0
    for number, raw in enumerate(raw_lines(source), 1):
        if raw.strip():
            lines.append(raw)
            size += len(raw) + _SLOT_OVERHEAD_BYTES
            source.check_size(size)
        else:
            yield utterance(lines, first_line)
            lines = []
            first_line = number + 1
            size = 0
    if lines and source.failure is None:
        yield utterance(lines, first_line)


def _sausage(slots: Sequence[_ScoredSlot], reading: Reading) -> Lattice:
    if all(is_label(word) for slot in slots for word, _ in slot):
        return name_labels(_network(slots), reading.symbols)
    return _network([_with_epsilons(slot) for slot in slots])


def _with_epsilons(slot: _ScoredSlot) -> _ScoredSlot:
    return [(EPSILON if word == EPSILON_SYMBOL else word, posterior) for word, posterior in slot]


def scan_text_sausage(text: str, reading: Reading) -> Lattice:
    """`text` is what follows a key, such as `[ 12 0.7 0 0.3 ] [ 5 1 ]`."""
    fields = iter(text.split())
    slots = []
    for opening in fields:
        if opening != "[":
            raise InputError(f"found {shown(opening)} but expected '[' to open a slot")
        slots.append(_text_slot(fields))
    return _sausage(slots, reading)


def _text_slot(fields: Iterator[str]) -> _ScoredSlot:
    """Takes the fields up to the closing bracket, and that too."""
    slot: _ScoredSlot = []
    for word in fields:
        if word == "]":
            return slot
        posterior = next(fields, None)
        if posterior is None:
            break
        slot.append((word, [_probability(posterior)]))
    raise InputError("the sausage is cut off inside a slot")


def scan_binary_sausage(data: bytes, reading: Reading) -> tuple[Callable[[], Lattice], int]:
    """How to make a lattice of the sausage that `data` starts with, and where that ends."""
    cursor = Cursor(data)
    cursor.take(2)  # Kaldi's mark of a binary object
    slots = []
    for _ in range(_binary_integer(cursor)):
        slot = []
        for _ in range(_binary_integer(cursor)):
            label = str(_binary_integer(cursor))
            slot.append((label, [_binary_posterior(cursor)]))
        slots.append(slot)
    return functools.partial(_sausage, slots, reading), cursor.at


def _binary_integer(cursor: Cursor) -> int:
    size, value = cursor.fields("bi")  # Kaldi writes its size before each number
    if size != 4 or value < 0:
        raise _no_sausage_error()
    return int(value)


def _binary_posterior(cursor: Cursor) -> float:
    size, value = cursor.fields("bf")
    if size != 4 or not 0 <= value <= _MAX_POSTERIOR:
        raise _no_sausage_error()
    return float(value)


def _no_sausage_error() -> InputError:
    return InputError(
        "this is not a sausage of word posteriors. An archive of alignments or other "
        "integers looks like this; lattices are usually in lat.*.gz."
    )


def format_moses_network(slots: Sequence[Slot]) -> str:
    """A line for each slot, and then a blank one."""
    lines = []
    for slot in slots:
        fields = [f"{word or _MOSES_EPSILON} {posterior:#.6g}" for word, posterior in slot]
        lines.append(" ".join(fields) + "\n")
    return "".join(lines) + "\n"
