"""Drawing many lattices."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass

from wfst_st.base.errors import InputError
from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.formats.lattices.reader import Inputs, as_input
from wfst_st.formats.pictures.lattice import format_dot, format_svg
from wfst_st.formats.utterance import utterance_name
from wfst_st.io.destination import Destination
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.pipeline.jobs.lattice_convert import Rewrite, require_one_lattice


@dataclass(frozen=True)
class _Picture:
    """Journals record its repr, so the names of the class and its fields are a stored format."""

    format: str  # "svg" or "dot"
    scales: Scales

    def encode(self, lattice: Lattice, key: str | None, position: int) -> bytes:
        draw = format_svg if self.format == "svg" else format_dot
        return draw(lattice, utterance_name(key, position), self.scales).encode()


def _default_picture_format(output: PathLike | None) -> str:
    destination = Destination.of(output, ".svg")
    name = destination.name.lower()
    if name.endswith((".png", ".pdf", ".jpg")):
        raise InputError(f"cannot draw {destination.name}; name a .svg or .dot file")
    is_folder = destination.suffix is not None
    return "svg" if is_folder or name.endswith(".svg") else "dot"


def draw_lattices(
    inputs: Inputs,
    output: PathLike | None = None,
    *,
    to: str | None = None,
    beam: float | None = None,
    density: float | None = None,
    scales: Scales = OWN_SCALES,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Draw each lattice as `svg` or `dot`. The default is SVG for a folder or a .svg file."""
    if to is None:
        to = _default_picture_format(output)
    if to not in ("svg", "dot"):
        raise InputError(f"a picture is 'svg' or 'dot', not {to!r}")
    lattices = as_input(inputs)
    destination = Destination.of(output, f".{to}")
    with ExitStack() as stack:
        is_one_file = destination.suffix is None
        if to == "svg" and is_one_file:
            lattices = stack.enter_context(lattices.repeatable())
            require_one_lattice(lattices, to)
        task = Rewrite(_Picture(to, scales), beam, density)
        return run_batch(task, lattices, destination, options=batch)
