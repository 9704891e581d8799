"""PLF, the lattice format of Moses, cdec and Joshua."""

import functools
import re
from collections.abc import Iterator, Sequence

from wfst_st._core import _native
from wfst_st.base.errors import InputError
from wfst_st.formats.utterance import Reading, Utterance, scan_failure
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import Source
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
        if key := _KEY.match(line):
            line = line[key.end() :]
        try:
            _, _, low, high = _native.scan_plf(line.decode(errors="replace"), False, 0)
        except _native.ScanError:
            continue
        if low < 0 or high > 1 + _ROUNDING:
            return False
        highest = max(highest, high)
    return highest > _ROUNDING


def _looks_keyed(source: Source) -> bool:
    sample = [line for line in source.peek().split(b"\n") if b"(" in line]
    with_key = [line for line in sample if _KEY.match(line)]
    return len(with_key) * 2 > len(sample)


def _parse(text: str, has_probabilities: bool) -> Lattice:
    """A blank line is the empty lattice."""
    plf = text if text.strip() else "()"
    try:
        arrays, cost_names, lowest, _ = _native.scan_plf(
            plf, has_probabilities, ZERO_PROBABILITY_COST
        )
    except _native.ScanError as error:
        raise scan_failure(error, text) from None
    if has_probabilities and lowest < 0:
        raise InputError(
            f"the score {lowest:g} is negative, but this file was read as probabilities. "
            "If its scores are logs, use --format plf-log."
        )
    return from_sorted(arrays, _EPSILON, tuple(cost_names))


def read_plf(source: Source, reading: Reading) -> Iterator[Utterance]:
    """A lattice on each line, perhaps after a key. With `keyed` False, such keys are dropped."""
    if reading.variant in ("plf-prob", "plf-log"):
        has_probabilities = reading.variant == "plf-prob"
    else:
        has_probabilities = _holds_probabilities(source)
    has_keys = reading.keyed or _looks_keyed(source)
    decode = Decoder(source)

    def lattice(raw: bytes) -> Lattice:
        return _parse(decode(raw), has_probabilities)

    for number, raw in enumerate(raw_lines(source), 1):
        place = f"{source.name}, line {number}"
        if not has_keys:
            yield Utterance(None, place, functools.partial(lattice, raw))
        elif fields := raw.split(None, 1):
            key = None if reading.keyed is False else decode.key(fields[0])
            plf = fields[1] if len(fields) > 1 else b""
            yield Utterance(key, place, functools.partial(lattice, plf))


def with_one_end(lattice: Lattice) -> tuple[list[Arc], int]:
    """The arcs, with epsilons added as needed for one free final state; and that state."""
    arcs = list(lattice.arcs())
    finals = lattice.finals()
    end = max(lattice.num_states - 1, 0)
    last_state_has_cost = any(finals.get(end, ()))
    if last_state_has_cost:
        end += 1
    arcs += [Arc(state, end, EPSILON, costs) for state, costs in finals.items() if state != end]
    return sorted(arcs, key=lambda arc: arc.source), end


def _quoted(word: str) -> str:
    return "'" + word.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _score(cost: float) -> str:
    # Adding zero turns -0 into 0. Joshua's reader takes no plus sign in an exponent.
    return f"{-cost + 0.0:.10g}".replace("e+", "e")


def _named_scores(names: Sequence[str], costs: Sequence[float]) -> str:
    pairs = [f"{_quoted(name)}:{_score(cost)}" for name, cost in zip(names, costs, strict=True)]
    return "{" + ",".join(pairs) + "}"


def format_plf(lattice: Lattice, scales: Scales, *, named: bool = False) -> str:
    """One log score on each arc; or with `named`, each cost by name, as cdec takes them."""
    arcs, end = with_one_end(lattice)
    weights = scales.of(lattice)
    leaving: list[list[str]] = [[] for _ in range(end)]  # by state
    for source, target, word, costs in arcs:
        if named:
            score = _named_scores(lattice.cost_names, costs)
        else:
            score = _score(sum(weight * cost for weight, cost in zip(weights, costs, strict=True)))
        leaving[source].append(f"({_quoted(word or _EPSILON)},{score},{target - source}),")
    nodes = [f"({''.join(node_arcs)})," for node_arcs in leaving]
    return f"({''.join(nodes)})\n"
