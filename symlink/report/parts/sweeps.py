"""The sweeps that the spec names."""

from __future__ import annotations

from typing import Any

from symlink.analysis.sweeps import sweep
from symlink.errors import InputError
from symlink.report.charts import FULL, HALF, Chart
from symlink.report.part import Context, Part
from symlink.report.sweep_panels import Panel, panels
from symlink.report.text import quantity

# No page can show more, and each point adds to the document's size.
_MOST_LINE_POINTS, _MOST_GRID_POINTS = 2000, 150


def _sweeps(context: Context) -> dict[str, Any] | None:
    budget, found, remarks = context.budget, list[tuple[Panel, str]](), list[tuple[str, str]]()
    for name, request in budget.spec.section("sweeps").items():
        try:
            result = sweep(budget, request)
        except InputError as error:
            if not (budget.case or budget.overrides):
                raise error.at(f"sweeps.{name}") from None
            # A case or --set may state a term that stands between a sweep's input and its result.
            remarks += [(name, f"Not drawn: {problem.cause}") for problem in error.problems]
            continue
        drawn = [] if result.is_empty else panels(result)
        for panel in drawn:
            title = request.title.rstrip(".")
            caption = f"{title}: {panel.title}" if title and len(drawn) > 1 else title or panel.title
            found.append((panel, caption))
        remarks += [(request.title or name, remark) for remark in result.remarks()]
    if not (found or remarks):
        return None
    width = FULL if len(found) == 1 else HALF
    figures = [{"svg": _chart(panel, width).svg(panel.title), "caption": caption} for panel, caption in found]
    return {"figures": figures, "remarks": remarks}


def _thinned(count: int, most: int) -> list[int]:
    return sorted({*range(0, count, -(-count // most)), count - 1})


def _chart(panel: Panel, width: float) -> Chart:
    chart = Chart(panel.x, panel.y, width=width, height=170)
    if panel.grid is None:
        kept = _thinned(len(panel.xs), _MOST_LINE_POINTS)
        for name, values in panel.lines.items():
            chart.line(panel.xs[kept], values[kept], name)
        for required in panel.required:
            chart.level(required, "required")
    else:
        across, up = (_thinned(len(each), _MOST_GRID_POINTS) for each in (panel.xs, panel.ys))
        bold = panel.required[0] if panel.required else None
        text = "" if bold is None else f"required margin, {quantity(bold, 'dB')}"
        chart.contours(panel.xs[across], panel.ys[up], panel.grid[up][:, across], panel.grid_unit, bold, text)
    for index, (x, y) in enumerate(panel.design):
        chart.mark(x, y, "" if index else "design")
    return chart


PARTS = (Part("chapter", "parts/sweeps.html", _sweeps, order=60),)
