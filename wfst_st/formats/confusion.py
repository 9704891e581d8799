"""Confusion networks: Moses's text form and Kaldi's sausages."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Sequence

from wfst_st.errors import InputError, shown
from wfst_st.formats.fst_binary import Cursor
from wfst_st.formats.plain import head_lines
from wfst_st.formats.source import Source
from wfst_st.formats.symbols import EPSILON_SYMBOL, is_label
from wfst_st.formats.text import Decoder, raw_lines
from wfst_st.formats.utterance import Reading, Utterance, name_labels
from wfst_st.lattice.confusion import Slot
from wfst_st.lattice.lattice import (
    EPSILON,
    STANDARD_COSTS,
    ZERO_PROBABILITY_COST,
    Lattice,
    build_lattice,
)

_MOSES_EPSILON = "*EPS*"


def probability_cost(probability: float) -> float:
    if math.isnan(probability):
        raise InputError("a probability is not a number")
    return -math.log(min(probability, 1)) if probability > 0 else ZERO_PROBABILITY_COST


def _probability(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        raise InputError(f"found {shown(field)} but expected a probability") from None


def _network(slots: Sequence[Sequence[tuple[str, Sequence[float]]]]) -> Lattice:
    """Each word has one or more probabilities. An empty slot is skipped."""
    slots = [slot for slot in slots if slot]
    scores = max((len(numbers) for slot in slots for _, numbers in slot), default=1)
    arcs = []
    for state, slot in enumerate(slots):
        for word, numbers in slot:
            first, *further = map(probability_cost, numbers)
            arcs.append((state, state + 1, word, (first, 0.0, *further)))
    names = (*STANDARD_COSTS, *(f"score{n}" for n in range(2, scores + 1)))
    return build_lattice(arcs, {len(slots): ()}, names=names)


def _is_probability(field: str) -> bool:
    return re.fullmatch(r"[01](\.\d*)?|\.\d+|\d(\.\d*)?[eE]-\d+", field) is not None


def scores_per_word(lines: Sequence[str]) -> int | None:
    """How many probabilities follow each word, if these are the lines of a Moses network."""
    rows = [row for line in lines if (row := line.split())]
    for scores in range(8, 0, -1):
        fitting = sum(
            len(row) % (scores + 1) == 0
            and all(_is_probability(field) for i, field in enumerate(row) if i % (scores + 1))
            for row in rows
        )
        if fitting >= 0.75 * len(rows) > 0:
            return scores
    return None


def read_moses_networks(source: Source, reading: Reading) -> Iterator[Utterance]:
    step = 1 + (scores_per_word(head_lines(source)) or 1)
    decode = Decoder(source)

    def slot(raw: bytes) -> list[tuple[str, list[float]]]:
        row = decode(raw).split()
        if len(row) % step:
            raise InputError(f"in {shown(' '.join(row))}, a word lacks its probability")
        words = [EPSILON if word == _MOSES_EPSILON else word for word in row[::step]]
        numbers = [
            list(map(_probability, row[at + 1 : at + step])) for at in range(0, len(row), step)
        ]
        return list(zip(words, numbers, strict=True))

    def utterance(lines: list[bytes], last: int) -> Utterance:
        place = f"{source.name}, line {last - len(lines)}"
        return Utterance(None, place, lambda: _network([slot(raw) for raw in lines]))

    lines: list[bytes] = []
    number = size = 0
    for number, raw in enumerate(raw_lines(source), 1):
        if raw.strip():
            lines.append(raw)
            source.check_size(size := size + len(raw) + 100)
        else:
            yield utterance(lines, number)
            lines, size = [], 0
    if lines and source.failure is None:
        yield utterance(lines, number + 1)


def _sausage(slots: Sequence[Sequence[tuple[str, Sequence[float]]]], reading: Reading) -> Lattice:
    if all(is_label(word) for slot in slots for word, _ in slot):
        return name_labels(_network(slots), reading.symbols)
    return _network([[("" if w == EPSILON_SYMBOL else w, p) for w, p in slot] for slot in slots])


def scan_text_sausage(text: str, reading: Reading) -> Lattice:
    fields = iter(text.split())
    slots: list[list[tuple[str, list[float]]]] = []
    for opening in fields:
        if opening != "[":
            raise InputError(f"found {shown(opening)} but expected '[' to open a slot")
        slots.append([])
        while (word := next(fields, None)) != "]":
            if word is None or (number := next(fields, None)) is None:
                raise InputError("the sausage is cut off inside a slot")
            slots[-1].append((word, [_probability(number)]))
    return _sausage(slots, reading)


def scan_binary_sausage(data: bytes, reading: Reading) -> tuple[Callable[[], Lattice], int]:
    cursor = Cursor(data)
    cursor.take(2)

    def number(layout: str) -> float:
        size, value = cursor.fields("b" + layout)
        if size != 4 or not value >= 0 or (layout == "f" and value > 1.01):
            raise InputError(
                "this is not a sausage of word posteriors. An archive of alignments or other "
                "integers looks like this; lattices are usually in lat.*.gz."
            )
        return value  # type: ignore[no-any-return]

    slots = [
        [(str(number("i")), [number("f")]) for _ in range(int(number("i")))]
        for _ in range(int(number("i")))
    ]
    return functools.partial(_sausage, slots, reading), cursor.at


def format_moses_network(slots: Sequence[Slot]) -> str:
    lines = (" ".join(f"{w or _MOSES_EPSILON} {p:#.6g}" for w, p in slot) + "\n" for slot in slots)
    return "".join(lines) + "\n"
