"""Passes in words and table cells, the same for the terminal and the document."""

from __future__ import annotations

from dataclasses import dataclass

from symlink.analysis.passes import Pass, Schedule
from symlink.errors import listing
from symlink.model.passes import DAY
from symlink.spec.moments import moment_text
from symlink.units.display import show

_VOLUME_UNITS = (("Tbit", 1e12), ("Gbit", 1e9), ("Mbit", 1e6), ("kbit", 1e3))


@dataclass(frozen=True)
class Column:
    title: str
    unit: str
    cells: tuple[str, ...]


def duration_text(seconds: float) -> str:
    if seconds >= DAY and seconds % DAY == 0:
        return "1 day" if seconds == DAY else f"{seconds / DAY:g} days"
    if seconds >= 7200:
        return f"{seconds / 3600:.1f} h"
    return f"{seconds / 60:.1f} min" if seconds >= 60 else f"{seconds:.0f} s"


def volume_unit(bits: float) -> tuple[str, float]:
    return next((each for each in _VOLUME_UNITS if bits >= each[1]), _VOLUME_UNITS[-1])


def volume_text(bits: float) -> str:
    unit, size = volume_unit(bits)
    return f"{bits / size:.2f} {unit}" if bits else "0 bit"


def setting_lines(schedule: Schedule) -> list[tuple[str, str]]:
    """What the passes were worked out from."""
    plan, station = schedule.plan, schedule.plan.station
    lowest, highest = min(plan.mask.elevations), max(plan.mask.elevations)
    site = (
        f"{abs(station.latitude):.6g}° {'NS'[station.latitude < 0]}, "
        f"{abs(station.longitude):.6g}° {'EW'[station.longitude < 0]}, at {station.height:g} m"
    )
    lines = [
        ("Orbit", f"{plan.elements.name}, epoch {moment_text(plan.elements.epoch)} UTC"),
        ("Station", site),
        ("Mask", f"{lowest:g}°" + (f" to {highest:g}°, by azimuth" if highest > lowest else "")),
        ("Window", f"{duration_text(plan.duration)} from {moment_text(plan.start)} UTC"),
        ("Data rate", schedule.link.rate_text),
    ]
    return [line for line in lines if line[1]]


def total_lines(schedule: Schedule) -> list[tuple[str, str]]:
    if not schedule.passes:
        return [("Passes", "none: the satellite stays below the mask throughout the window")]
    is_always = schedule.visible_time == schedule.plan.duration
    count = "above the mask throughout the window" if is_always else str(len(schedule.passes))
    above = f"Time with a margin of {schedule.link.required:g} dB or more"
    if schedule.plan.is_adaptive and schedule.link.rate:
        above += f", at {show(schedule.link.rate.value, 'bit/s')}"
    figures = (
        ("Time above the mask", schedule.visible_time, duration_text),
        (above, schedule.time_above_margin, duration_text),
        ("Longest gap between passes", schedule.longest_gap, duration_text),
        (
            "Data volume in the window",
            schedule.volume if schedule.plan.duration != DAY else None,
            volume_text,
        ),
        ("Data volume a day", schedule.volume_per_day, volume_text),
    )
    return [("Passes", count), *((title, text(value)) for title, value, text in figures if value is not None)]


def summary_text(schedule: Schedule) -> str:
    """The rest of a sentence that starts with the link's name."""
    count, window = len(schedule.passes), duration_text(schedule.plan.duration)
    parts = [f"has {count or 'no'} pass{'es' * (count != 1)} in {window}"]
    if count and schedule.time_above_margin is not None:
        kept, visible = map(duration_text, (schedule.time_above_margin, schedule.visible_time))
        at_rate = " at the stated rate" * schedule.plan.is_adaptive
        parts.append(f"keeps its margin{at_rate} for {kept} of {visible} in view")
    if count and schedule.volume is not None:
        bound = "at most " * (schedule.link.adaptation == "continuous")
        rate = "an adaptive" if schedule.plan.is_adaptive else "a fixed"
        parts.append(f"carries {bound}{volume_text(schedule.volume)} at {rate} rate")
    return f"{listing(parts, 'and')}."


def held_text(schedule: Schedule) -> str:
    held = ", ".join(f"{term.name} ({show(term.value, term.unit)})" for term in schedule.link.held())
    return f"Held as stated at every elevation: {held}." if held else ""


def pass_columns(schedule: Schedule, passes: tuple[Pass, ...]) -> list[Column]:
    """A figure that the link does not give has no column. A star marks a pass that the window cuts."""
    unit, size = volume_unit(max((each.volume or 0 for each in passes), default=0))
    figures = (
        ("Length", "min", "duration", 60, 1),
        ("Top elevation", "deg", "max_elevation", 1, 1),
        ("Least range", "km", "min_range", 1e3, 0),
        ("Greatest Doppler", "kHz", "max_doppler", 1e3, 1),
        ("Least margin", "dB", "min_margin", 1, 2),
        ("Greatest margin", "dB", "max_margin", 1, 2),
        ("Margin kept", "min", "time_above_margin", 60, 1),
        ("Data volume", unit, "volume", size, 2),
    )
    return [
        Column("Pass", "", tuple(f"{each.number}{'*' * each.is_cut}" for each in passes)),
        Column("Rise", "UTC", tuple(moment_text(schedule.moment(each.rise)) for each in passes)),
        *(
            Column(title, unit, tuple(f"{getattr(each, key) / scale:z.{decimals}f}" for each in passes))
            for title, unit, key, scale, decimals in figures
            if passes and getattr(passes[0], key) is not None
        ),
    ]
