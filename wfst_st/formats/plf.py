"""PLF, the lattice format of Moses, cdec and Joshua."""

import functools
import re
from collections.abc import Iterator
from contextlib import suppress

from wfst_st._core import _native
from wfst_st.errors import InputError
from wfst_st.formats.source import Source
from wfst_st.formats.text import Decoder, raw_lines
from wfst_st.formats.utterance import Reading, Utterance, scan_failure
from wfst_st.lattice.lattice import (
    EPSILON,
    ZERO_PROBABILITY_COST,
    Arc,
    Lattice,
    from_sorted,
)
from wfst_st.lattice.paths import Scales

_EPSILON = "*EPS*"
_KEY = re.compile(rb"\s*([^\s(\xef]\S*)\s+(?=\()")
_ROUNDING = 0.01  # recognisers write logs just above 0, and probabilities just above 1
_SAMPLE_BYTES = 1 << 20


def _holds_probabilities(source: Source) -> bool:
    """Nothing marks it, so the first scores decide: probabilities lie between 0 and 1."""
    highest = 0.0
    for line in source.peek(_SAMPLE_BYTES).split(b"\n"):
        with suppress(_native.ScanError):
            text = line[key.end() if (key := _KEY.match(line)) else 0 :].decode(errors="replace")
            _, _, low, high = _native.scan_plf(text, False, 0)
            if low < 0 or high > 1 + _ROUNDING:
                return False
            highest = max(highest, high)
    return highest > _ROUNDING


def read_plf(source: Source, reading: Reading) -> Iterator[Utterance]:
    probabilities = reading.variant == "plf-prob" or (
        reading.variant != "plf-log" and _holds_probabilities(source)
    )
    decode = Decoder(source)

    def lattice(raw: bytes) -> Lattice:
        text = decode(raw)
        try:
            arrays, names, lowest, _ = _native.scan_plf(
                text if text.strip() else "()", probabilities, ZERO_PROBABILITY_COST
            )
        except _native.ScanError as error:
            raise scan_failure(error, text) from None
        if probabilities and lowest < 0:
            raise InputError(
                f"the score {lowest:g} is negative, but this file was read as probabilities. "
                "If its scores are logs, use --format plf-log."
            )
        return from_sorted(arrays, _EPSILON, tuple(names))

    sample = [line for line in source.peek().split(b"\n") if b"(" in line]
    keyed = reading.keyed or sum(bool(_KEY.match(line)) for line in sample) * 2 > len(sample)
    for number, raw in enumerate(raw_lines(source), 1):
        place = f"{source.name}, line {number}"
        if not keyed:
            yield Utterance(None, place, functools.partial(lattice, raw))
        elif fields := raw.split(None, 1):
            key = None if reading.keyed is False else decode.key(fields[0])
            yield Utterance(key, place, functools.partial(lattice, b"".join(fields[1:])))


def with_one_end(lattice: Lattice) -> tuple[list[Arc], int]:
    """The arcs, with epsilons added as needed for one free final state; and that state."""
    arcs, finals = list(lattice.arcs()), lattice.finals()
    end = max(lattice.num_states - 1, 0)
    if any(finals.get(end, ())):
        end += 1
    arcs += [Arc(state, end, EPSILON, costs) for state, costs in finals.items() if state != end]
    return sorted(arcs, key=lambda arc: arc.source), end


def _quoted(word: str) -> str:
    return "'" + word.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _score(cost: float) -> str:
    # Joshua's reader takes no plus sign in an exponent.
    return f"{-cost + 0.0:.10g}".replace("e+", "e")


def format_plf(lattice: Lattice, scales: Scales, *, named: bool = False) -> str:
    """One log score on each arc; or with `named`, each cost by name, as cdec takes them."""
    arcs, end = with_one_end(lattice)
    weights = scales.of(lattice)
    nodes: list[list[str]] = [[] for _ in range(end)]
    for source, target, word, costs in arcs:
        if named:
            pairs = zip(lattice.cost_names, costs, strict=True)
            score = "{" + ",".join(f"{_quoted(name)}:{_score(cost)}" for name, cost in pairs) + "}"
        else:
            score = _score(sum(w * cost for w, cost in zip(weights, costs, strict=True)))
        nodes[source].append(f"({_quoted(word or _EPSILON)},{score},{target - source}),")
    return "(" + "".join(f"({''.join(node)})," for node in nodes) + ")\n"
