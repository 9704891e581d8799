"""Kaldi's algorithms on transducers, from kaldifst. Arrays cross over as temporary files."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from wfst_st.base.errors import import_extra
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.io.output import explaining_write_errors

_PROBE_BYTES = 1 << 20


def _kaldifst() -> Any:
    return import_extra("kaldifst", "speech")


@contextmanager
def _scratch_file() -> Iterator[IO[bytes]]:
    with (
        explaining_write_errors(f"a temporary file in {os.environ.get('TMPDIR', '/tmp')}"),
        tempfile.NamedTemporaryFile(prefix="wfst-st-", buffering=0) as file,
    ):
        yield file


def _to_kaldifst(fst: Transducer) -> Any:
    with _scratch_file() as file:
        Path(file.name).write_bytes(fst.to_bytes())
        return _kaldifst().StdVectorFst.read(file.name)


def _from_kaldifst(vector_fst: Any) -> Transducer:
    with _scratch_file() as file:
        if not vector_fst.write(file.name):  # which tells no reason, but writing on will
            with open(file.name, "ab") as again:
                again.write(bytes(_PROBE_BYTES))
            raise OSError("is the disk full?")
        return Transducer.from_bytes(Path(file.name).read_bytes())


def connected(fst: Transducer) -> Transducer:
    """Without the states that are on no path from the start to a final state."""
    vector_fst = _to_kaldifst(fst)
    _kaldifst().connect(vector_fst)
    return _from_kaldifst(vector_fst)


def composed(left: Transducer, right: Transducer) -> Transducer:
    kaldifst = _kaldifst()
    left_fst = _to_kaldifst(left)
    right_fst = _to_kaldifst(right)
    kaldifst.arcsort(left_fst, sort_type="olabel")
    kaldifst.arcsort(right_fst, sort_type="ilabel")
    return _from_kaldifst(kaldifst.compose(left_fst, right_fst))


def determinized(fst: Transducer, max_states: int, *, in_log: bool = True) -> Transducer | None:
    """Epsilons go too. None if it would have more than `max_states`.

    With `in_log`, the probabilities of merged paths are added; otherwise the best one counts.
    """
    vector_fst = _to_kaldifst(fst)
    try:
        _kaldifst().determinize_star(vector_fst, max_states=max_states, use_log=in_log)
    except RuntimeError as error:
        if "aborted" not in str(error):
            raise
        return None
    return _from_kaldifst(vector_fst)


def minimized(fst: Transducer) -> Transducer:
    """An arc's labels and cost count as one symbol, so no cost is pushed."""
    vector_fst = _to_kaldifst(fst)
    _kaldifst().minimize_encoded(vector_fst)
    return _from_kaldifst(vector_fst)


def with_context(
    fst: Transducer, marks: Sequence[int], *, width: int, centre: int
) -> tuple[Transducer, list[list[int]]]:
    """C ∘ `fst`, and the window of phones that each of its inputs stands for.

    `marks` are the disambiguation symbols. A mark's window holds only its negation.
    """
    vector_fst, windows = _kaldifst().compose_context(list(marks), width, centre, _to_kaldifst(fst))
    return _from_kaldifst(vector_fst), windows
