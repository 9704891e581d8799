"""k2's text form of an FSA. Higher scores are better, and the label -1 leads to the final state."""

import re

from wfst_st.base.errors import InputError, shown
from wfst_st.lattice.lattice import Lattice

_FINAL_ARC = re.compile(r"^[ \t]*\d+[ \t]+\d+[ \t]+-1[ \t]+[-\d\[]", re.MULTILINE)
_ARC = re.compile(
    r"(\d{1,9})\s+(\d{1,9})\s+(-1|\d+)\s+(?:\[([-\d\s,]*)\]\s+|(-1|\d+)\s+)?(?:\S+\s+)*?(\S+)"
)
_NUMBERS_ONLY = re.compile(r"(k2\.Fsa:)?[-+\d\s.,\[\]einf]*")


def is_k2(text: str) -> bool:
    return bool(_FINAL_ARC.search(text) and _NUMBERS_ONLY.fullmatch(text))


def k2_lattice(text: str) -> Lattice:
    """With integer labels: a transducer's outputs, of which an arc may have several."""
    arcs: list[tuple[int, int, str, tuple[float, ...]]] = []
    finals: dict[int, tuple[float, ...]] = {}
    spare_state = 10**9
    for number, line in enumerate(text.removeprefix("k2.Fsa:").split("\n"), 1):
        if not line.strip() or line.strip().isdecimal():
            continue
        try:
            if not (row := _ARC.fullmatch(line.strip())):
                raise ValueError
            source, target, cost = int(row[1]), int(row[2]), -float(row[6])
        except ValueError:
            raise InputError(f"at line {number}, found {shown(line)} but expected an arc") from None
        if row[3] == "-1":
            finals[target] = ()
        outputs = (row[5] or row[3]) if row[4] is None else row[4].replace(",", " ")
        *earlier, last = [label for label in outputs.split() if label not in ("0", "-1")] or [""]
        for label in earlier:
            spare_state += 1
            arcs.append((source, spare_state, label, ()))
            source = spare_state
        arcs.append((source, target, last, (cost, 0.0)))
    return Lattice.from_arcs(arcs, finals)
