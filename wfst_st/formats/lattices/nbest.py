"""Scored N-best lists as lattices, and Moses's lines of them."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import LINE_OVERHEAD_BYTES, Source
from wfst_st.lattice.lattice import Lattice, build_lattice
from wfst_st.lattice.paths import LatticePath
from wfst_st.text.moses import SEPARATOR, escaped, unescaped

_MAX_SKIPPED_IDS = 10_000
_FIELD_SEPARATOR = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_LINE_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")
# The features as `format_moses_nbest` writes them.
_STANDARD_FEATURES = re.compile(r"\s*graph= (-?[\d.e+-]+) acoustic= (-?[\d.e+-]+)\s*")

Hypothesis = tuple[Sequence[str], Sequence[float]]  # its words; its graph and acoustic costs


def prefix_tree(hypotheses: Sequence[Hypothesis]) -> Lattice:
    """Hypotheses that begin alike share states. Each arc costs what its best completion adds."""
    children: dict[tuple[int, str], int] = {}
    paid_at: list[Sequence[float]] = [(0.0, 0.0)]  # by state: the costs on the way to it
    arcs = []
    finals: dict[int, list[float]] = {}

    def total_cost(hypothesis: Hypothesis) -> float:
        _, costs = hypothesis
        return sum(costs)

    def unpaid(state: int, costs: Sequence[float]) -> list[float]:
        return [cost - paid for cost, paid in zip(costs, paid_at[state], strict=True)]

    for words, costs in sorted(hypotheses, key=total_cost):
        state = 0
        for word in words:
            if (state, word) not in children:
                child = len(paid_at)
                children[state, word] = child
                arcs.append((state, child, word, unpaid(state, costs)))
                paid_at.append(costs)
            state = children[state, word]
        finals.setdefault(state, unpaid(state, costs))
    return build_lattice(arcs, finals)


def _moses_hypothesis(line: str) -> Hypothesis:
    fields = _FIELD_SEPARATOR.split(line)
    has_features = len(fields) > 3
    try:
        score = float(fields[3] if has_features else fields[2])
    except (IndexError, ValueError):
        raise InputError(
            f"found {shown(line)} but expected 'id ||| words ||| features ||| score'"
        ) from None
    words = unescaped(fields[1]).split()
    if features := _STANDARD_FEATURES.fullmatch(fields[2]):
        with suppress(ValueError):
            return words, [-float(value) for value in features.groups()]
    return words, [-score, 0.0]


class _MosesList(NamedTuple):
    """Neighbouring lines with the same id."""

    id: str
    first_line: int
    lines: list[bytes]


def _moses_lists(source: Source, decode: Decoder) -> Iterator[_MosesList]:
    latest_id = ""

    def id_of(numbered_line: tuple[int, bytes]) -> str:
        """A line that is no hypothesis fails the list that it stands in."""
        nonlocal latest_id
        _, raw = numbered_line
        if b"|||" in raw or not latest_id:
            latest_id = decode.key(raw.split(None, 1)[0])
        return latest_id

    filled = ((number, raw) for number, raw in enumerate(raw_lines(source), 1) if raw.strip())
    for list_id, group in itertools.groupby(filled, id_of):
        first_line = 0
        lines: list[bytes] = []
        size = 0
        for number, raw in group:
            if not lines:
                first_line = number
            lines.append(raw)
            size += len(raw) + LINE_OVERHEAD_BYTES
            source.check_size(size)
        yield _MosesList(list_id, first_line, lines)


def read_moses_nbest(source: Source, reading: Reading) -> Iterator[Utterance]:
    """Ids are keys, or line numbers from 0. A line number that was skipped is an empty input."""
    decode = Decoder(source)

    def lattice(lines: list[bytes]) -> Lattice:
        return prefix_tree([_moses_hypothesis(decode(raw)) for raw in lines])

    expected_number = None
    for list_id, first_line, lines in _moses_lists(source, decode):
        place = f"{source.name}, line {first_line}"
        load = functools.partial(lattice, lines)
        if reading.keyed or not _LINE_NUMBER.fullmatch(list_id):
            yield Utterance(None if reading.keyed is False else list_id, place, load)
            continue
        number = int(list_id)
        if expected_number is None:
            expected_number = number
            if number > 0:
                log.warning("%s starts at id %s, and so do the results", source.name, list_id)
        skipped = number - expected_number
        if skipped > _MAX_SKIPPED_IDS:
            yield Utterance(None, place, InputError(f"the ids jump ahead by {skipped}"))
            continue
        for _ in range(skipped):
            yield Utterance(None, place, Lattice.from_words([]))
        expected_number = number + 1
        yield Utterance(None, place, load)


def moses_line(name: str, text: str, features: Mapping[str, float], score: float) -> str:
    """One hypothesis of the list with the id `name`, with its line end."""
    # Adding zero turns -0 into 0.
    values = " ".join(f"{feature}= {value + 0.0:.10g}" for feature, value in features.items())
    return SEPARATOR.join([name, escaped(text, "&|"), values, f"{score + 0.0:.10g}"]) + "\n"


def format_moses_nbest(paths: Sequence[LatticePath], name: str) -> str:
    """A lattice with no path gets an empty hypothesis, so that its id is not skipped."""
    if not paths:
        return moses_line(name, text="", features={}, score=0)
    lines = []
    for path in paths:
        features = {feature: -cost for feature, cost in path.costs.items()}
        text = " ".join(path.words)
        lines.append(moses_line(name, text=text, features=features, score=-path.cost))
    return "".join(lines)
