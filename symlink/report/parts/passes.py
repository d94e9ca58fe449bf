"""The passes over a link's station: their table, the sky track, and the margin over time and elevation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy

from symlink.analysis.pass_totals import schedules_of
from symlink.report.charts import HALF, Axis, Chart, Track, sky_track
from symlink.report.part import Context, Part
from symlink.report.text import digits

if TYPE_CHECKING:
    from symlink.analysis.passes import Pass, Samples, Schedule

_MOST_ROWS = 60
_MOST_TRACKS = 24
_PLOT_POINTS = 241
_LONGEST_IN_MINUTES = 7200  # s


def pass_schedules(context: Context) -> dict[str, Schedule]:
    return schedules_of(context.budget)


def _summary(context: Context) -> dict[str, Any] | None:
    if not (schedules := context.shared(pass_schedules)):
        return None
    from symlink.analysis.pass_text import summary_text

    return {"links": {link: summary_text(schedule) for link, schedule in schedules.items()}}


def _passes(context: Context, link: str) -> dict[str, Any] | None:
    budget = context.budget
    if "passes" not in budget.links[link].locations:
        return None
    from symlink.analysis.pass_text import held_text, pass_columns, setting_lines, total_lines

    if not (schedule := context.shared(pass_schedules).get(link)):
        return {"has_orbit": False}
    listed = schedule.passes[:_MOST_ROWS]
    columns = pass_columns(schedule, listed)
    headings = [f"{each.title} ({each.unit})" if each.unit else each.title for each in columns]
    widths = [6, 20, *[round(74 / max(len(columns) - 2, 1), 2)] * (len(columns) - 2)]
    return {
        "has_orbit": True,
        "settings": setting_lines(schedule),
        "totals": total_lines(schedule),
        "warnings": schedule.warnings(),
        "held": held_text(schedule),
        "judged": schedule.link.judged if schedule.link.judged != link else "",
        "has_weather": f"{link}.path.propagation.availability" in budget,
        "headings": headings[:2] + [f"{each}>" for each in headings[2:]],
        "widths": widths,
        "rows": [
            {"head": row[:2], "numbers": [digits(cell) for cell in row[2:]]}
            for row in zip(*(column.cells for column in columns), strict=True)
        ],
        "unlisted": len(schedule.passes) - len(listed),
        "has_cut": any(each.is_cut for each in listed),
        "figures": _figures(schedule) if schedule.passes else [],
    }


def _sampled(schedule: Schedule, each: Pass) -> Samples:
    return schedule.at(numpy.union1d(numpy.linspace(each.rise, each.set, _PLOT_POINTS), [each.culmination]))


def _figures(schedule: Schedule) -> list[tuple[Any, str]]:
    """The highest, a middling and the lowest pass stand for all."""
    whole = [each for each in schedule.passes if not each.is_cut] or schedule.passes
    by_height = sorted(whole, key=lambda each: -each.max_elevation)
    shown = dict.fromkeys((by_height[0], by_height[len(by_height) // 2], by_height[-1]))
    curves = {f"Pass {each.number}, {each.max_elevation:.0f}°": _sampled(schedule, each) for each in shown}
    others = [_sampled(schedule, each).look for each in schedule.passes[:_MOST_TRACKS] if each not in shown]
    tracks = [Track(samples.look.azimuth, samples.look.elevation, label) for label, samples in curves.items()]
    mask, first = schedule.plan.mask, next(iter(curves.values())).link
    sky = sky_track(
        [*tracks, *(Track(look.azimuth, look.elevation) for look in others)],
        "The passes across the sky",
        mask=(mask.azimuths, mask.elevations),
    )
    figures = [
        (sky, "Sky track"),
        (_over_time(curves, "Elevation", "deg", lambda each: each.look.elevation), "Elevation over a pass"),
    ]
    if first.margin is not None:
        margin = _over_time(curves, "Margin", "dB", lambda each: each.link.margin, schedule.link.required)
        figures += [
            (margin, "Margin over a pass"),
            (_over_elevation(schedule, curves), "Margin against elevation"),
        ]
    if first.doppler is not None:
        doppler = _over_time(curves, "Doppler shift", "kHz", lambda each: each.link.doppler / 1e3)
        figures.append((doppler, "Doppler shift over a pass"))
    if schedule.plan.is_adaptive:
        rate = _over_time(curves, "Data rate", "Mbit/s", lambda each: each.link.data_rate / 1e6)
        return [*figures, (rate, "Adaptive data rate over a pass")]
    return [
        *figures,
        (_over_time(curves, "Range", "km", lambda each: each.look.range / 1e3), "Range over a pass"),
    ]


def _over_time(
    curves: dict[str, Samples], title: str, unit: str, values: Any, required: float | None = None
) -> Any:
    longest = max(each.seconds[-1] - each.seconds[0] for each in curves.values())
    time_unit, size = ("min", 60) if longest <= _LONGEST_IN_MINUTES else ("h", 3600)
    level = Axis(title, unit, 0, 90) if unit == "deg" else Axis(title, unit)
    chart = Chart(Axis("Time after rise", time_unit), level, width=HALF, height=165 if unit == "deg" else 135)
    for label, samples in curves.items():
        chart.line((samples.seconds - samples.seconds[0]) / size, values(samples), label)
    if required is not None:
        chart.level(required, "required")
    return chart.svg(f"{title} against time")


def _over_elevation(schedule: Schedule, curves: dict[str, Samples]) -> Any:
    link, (label, highest) = schedule.link, next(iter(curves.items()))
    chart = Chart(Axis("Elevation", "deg", 0, 90), Axis("Margin", "dB"), width=HALF, height=135)
    chart.line(highest.look.elevation, highest.link.margin, label).level(link.required, "required")
    tops = schedule.passes[:_MOST_ROWS]
    chart.points(
        [each.max_elevation for each in tops], [each.max_margin for each in tops], "Best of each pass"
    )
    if design := link.graph.get(f"{schedule.plan.link}.geometry.elevation"):
        chart.mark(design.value, min(link.graph[name].value for name in link.margins), "budget")
    return chart.svg("Margin against elevation")


PARTS = (
    Part("summary", "parts/passes_summary.html", _summary, order=70),
    Part("link", "parts/passes.html", _passes, order=70),
)
