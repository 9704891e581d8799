"""Line charts, through matplotlib."""

import io
import os
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple

from wfst_st.base.errors import InputError, import_extra
from wfst_st.io.output import open_output
from wfst_st.io.source import PathLike

# Without a date, the same chart gives the same bytes.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MOST_TICKS = 12
_DOTS_PER_INCH = 150

# In inches.
_WIDTH = 6.4
_PANEL_HEIGHT = 2.2
_AXIS_HEIGHT = 1


def _matplotlib(module: str = "matplotlib") -> ModuleType:
    return import_extra(module, "analysis")


def _format(path: PathLike) -> str:
    return os.path.splitext(path)[1][1:].lower()


def check_plot(path: PathLike) -> None:
    """Fail before the work, not after it."""
    if _format(path) not in _METADATA:
        raise InputError(f"cannot plot to {os.fspath(path)}; name a .png, .svg or .pdf file")
    _matplotlib()


class Curve(NamedTuple):
    title: str
    values: Sequence[float]  # from the first point on
    best: int | None = None  # the index of the point to mark


def _draw_curve(panel: Any, points: Sequence[float], curve: Curve, *, colour: str) -> None:
    panel.plot(points[: len(curve.values)], curve.values, "o-", color=colour, markersize=4)
    panel.set_ylabel(curve.title)
    panel.grid(alpha=0.3)
    if curve.best is not None:
        best_point = points[curve.best]
        label = f"best: {curve.values[curve.best]:.2f} at {best_point:g}"
        panel.axvline(best_point, color=colour, linestyle="--", linewidth=1, label=label)
        panel.legend()


def plot_curves(
    path: PathLike,
    axis: str,
    points: Sequence[float],
    curves: Sequence[Curve],
    scale: str = "linear",
) -> None:
    """A panel for each curve, over one axis. That is titled `axis`, and `scale` may be "log"."""
    size = (_WIDTH, _AXIS_HEIGHT + _PANEL_HEIGHT * len(curves))
    figure = new_figure(size)
    panels = figure.subplots(len(curves), sharex=True, squeeze=False)[:, 0]
    for number, (panel, curve) in enumerate(zip(panels, curves, strict=True)):
        _draw_curve(panel, points, curve, colour=f"C{number}")

    bottom = panels[-1]
    bottom.set(xscale=scale, xlabel=axis)
    tick_step = 1 + (len(points) - 1) // _MOST_TICKS
    ticks = points[::tick_step]
    bottom.set_xticks(ticks, [f"{point:g}" for point in ticks])
    bottom.minorticks_off()
    save_figure(figure, path)


def new_figure(inches: tuple[float, float]) -> Any:
    return _matplotlib("matplotlib.figure").Figure(figsize=inches, layout="constrained")


def save_figure(figure: Any, path: PathLike) -> None:
    format = _format(path)
    picture = io.BytesIO()
    with _matplotlib().rc_context({"svg.hashsalt": "chart"}):  # or its ids would be random
        figure.savefig(picture, format=format, dpi=_DOTS_PER_INCH, metadata=_METADATA[format])
    with open_output(path) as file:
        file.write(picture.getvalue())
