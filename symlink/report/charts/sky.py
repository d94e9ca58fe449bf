"""The sky from a station: north at the top, east at the right and the zenith at the centre."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy
from markupsafe import Markup

from symlink.report.charts.canvas import (
    BLUSH,
    GREY,
    HALF,
    RULE,
    RUST,
    SERIES,
    WHITE,
    Canvas,
    Key,
    Pen,
    Point,
    draw_legend,
)

_MOST_POINTS = 120


@dataclass(frozen=True)
class Track:
    """In degrees, in the order of time."""

    azimuths: Any
    elevations: Any
    label: str = ""


def sky_track(
    tracks: Sequence[Track],
    description: str,
    mask: float | tuple[Any, Any] | None = None,
    width: float = HALF,
    height: float = 170.0,
) -> Markup:
    """Each track runs from a dot to an arrowhead. Tracks with no label are thin and grey."""
    canvas, radius = Canvas(width), min(width, height) / 2 - 11
    centre = (width / 2, radius + 11)

    def placed(azimuths: Any, elevations: Any) -> list[Point]:
        angles, reach = numpy.radians(azimuths), radius * (1 - numpy.clip(elevations, 0, 90) / 90)
        xs, ys = centre[0] + reach * numpy.sin(angles), centre[1] - reach * numpy.cos(angles)
        return [(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True) if math.isfinite(x + y)]

    keys, around = [], numpy.arange(0.0, 360.0, 2.0)
    if mask is not None:
        heights = numpy.interp(around, *mask, period=360) if isinstance(mask, tuple) else 0 * around + mask
        canvas.circle(*centre, radius, BLUSH)
        canvas.polygons([placed(around, heights)], WHITE, Pen(RUST, 0.6))
        keys.append(Key("Below the mask", Pen(RUST, 0.6), BLUSH))
    canvas.lines((placed([angle, angle + 180], [0, 0]) for angle in range(0, 180, 30)), Pen(RULE, 0.4))
    for elevation in (30, 60):
        canvas.circle(*centre, radius * (1 - elevation / 90), "none", Pen(RULE, 0.4))
        canvas.text(
            centre[0] + 2, centre[1] - radius * (1 - elevation / 90) + 5, f"{elevation}°", size=6, colour=GREY
        )
    canvas.circle(*centre, radius, "none", Pen(GREY, 0.6))
    for letter, (across, down) in zip("NESW", ((0, -1), (1, 0), (0, 1), (-1, 0)), strict=True):
        canvas.text(
            centre[0] + across * (radius + 6), centre[1] + down * (radius + 6), letter, 0.5, bold=True
        )
    named = 0
    for track in sorted(tracks, key=lambda track: bool(track.label)):
        pen = SERIES[named % len(SERIES)] if track.label else Pen(GREY, 0.45)
        named += bool(track.label)
        _draw_track(canvas, placed(track.azimuths, track.elevations), pen)
        keys.append(Key(track.label, pen))
    bottom = 2 * centre[1]
    return canvas.svg(bottom + draw_legend(canvas, keys, 16, bottom + 1), description)


def _draw_track(canvas: Canvas, points: list[Point], pen: Pen) -> None:
    if not points:
        return
    points = [*points[: -1 : len(points) // _MOST_POINTS + 1], points[-1]]
    canvas.lines([points], pen)
    canvas.circle(*points[0], 0.6 + pen.width, pen.colour)
    end = points[-1]
    if before := next((each for each in reversed(points) if math.dist(each, end) > 2), None):
        length = math.dist(before, end)
        canvas.arrowhead(*end, ((end[0] - before[0]) / length, (end[1] - before[1]) / length), pen.colour)
