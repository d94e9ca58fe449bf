"""A sweep as a free-standing SVG, PNG or PDF, drawn by Matplotlib."""

from __future__ import annotations

import io
import warnings
from itertools import cycle
from typing import Any

import numpy
from matplotlib import rc_context
from matplotlib.figure import Figure

from symlink.analysis.sweeps import Sweep
from symlink.report.charts.canvas import BLUSH, GRID, NAVY, RUST
from symlink.report.sweep_panels import Panel, panels
from symlink.report.text import printable, quantity, unit_suffix

_INCHES = (7.0, 4.3)
_DOTS_PER_INCH = 150
_MOST_MARKED = 12  # with so few points, each is shown
# Text stays text and is never read as mathematics; the same sweep gives the same bytes.
_SETTINGS: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "symlink",
    "text.parse_math": False,
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def plot(sweep: Sweep, file_format: str, title: str = "") -> bytes:
    found, stream = panels(sweep), io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(_INCHES[0], _INCHES[1] * len(found)), layout="constrained")
        for panel, axes in zip(found, figure.subplots(len(found), squeeze=False)[:, 0], strict=True):
            _draw(panel, axes)
        if title:
            figure.suptitle(printable(title), fontweight="bold")
        figure.savefig(stream, format=file_format, dpi=_DOTS_PER_INCH, metadata=_UNDATED[file_format])
    return stream.getvalue()


def _draw(panel: Panel, axes: Any) -> None:
    for axis, scale, ticks in (
        (panel.x, axes.set_xscale, axes.xaxis),
        (panel.y, axes.set_yscale, axes.yaxis),
    ):
        ticks.set_label_text(printable(axis.label))
        if axis.log and axis.low and axis.high:
            scale("log")
            ticks.set_major_formatter(lambda value, _: f"{value:g}")
            is_short = axis.high < 300 * axis.low
            ticks.set_minor_formatter(lambda value, _, is_short=is_short: _minor_label(value) * is_short)
    (_lines if panel.grid is None else _contours)(panel, axes)
    if panel.design:
        axes.plot(*zip(*panel.design, strict=True), "o", color=RUST, label="design", clip_on=False)
    axes.set_xlim(panel.x.low, panel.x.high)
    axes.set_title(printable(panel.title), fontsize="medium", wrap=True)
    axes.grid(color=GRID)
    axes.set_axisbelow(True)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")


def _minor_label(value: float) -> str:
    return f"{value:g}" if f"{value:.0e}"[0] in "25" else ""


def _lines(panel: Panel, axes: Any) -> None:
    marker = "." if len(panel.xs) <= _MOST_MARKED else ""
    for (name, values), dashes in zip(panel.lines.items(), cycle(("-", "--", "-.", ":")), strict=False):
        colour = NAVY if len(panel.lines) == 1 else None
        axes.plot(panel.xs, values, linestyle=dashes, marker=marker, color=colour, label=printable(name))
    for required in panel.required:
        axes.axhline(required, color=RUST, linestyle="--", linewidth=1, label=_required(required))


def _contours(panel: Panel, axes: Any) -> None:
    grid = numpy.ma.masked_invalid(panel.grid)
    if not grid.count() or grid.min() == grid.max():
        return
    for required in panel.required:
        if grid.min() < required:
            axes.contourf(panel.xs, panel.ys, grid, [grid.min() - 1, required], colors=[BLUSH])
            axes.fill([], [], color=BLUSH, label=f"below {quantity(required, 'dB')}")
        if grid.min() < required < grid.max():
            axes.contour(panel.xs, panel.ys, grid, [required], colors=RUST, linewidths=2.2)
            axes.plot([], [], color=RUST, linewidth=2.2, label=_required(required))
    lines = axes.contour(panel.xs, panel.ys, grid, 9, colors=NAVY, linewidths=0.8, linestyles="solid")
    suffix = unit_suffix(panel.grid_unit)
    labels = axes.clabel(lines, fontsize="small", fmt=lambda value: f"{value:g}{suffix}".replace("-", "−"))
    for label in labels:  # or a minus sign would pass for part of its line
        label.set_bbox({"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.2"})


def _required(margin: float) -> str:
    return f"required margin, {quantity(margin, 'dB')}"
