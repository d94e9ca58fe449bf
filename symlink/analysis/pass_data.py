"""Passes as plain data for JSON and CSV. Values are unrounded, and each key ends in its unit."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

from symlink.analysis.pass_totals import pass_totals
from symlink.analysis.passes import Pass, Samples, Schedule


def stamp(moment: datetime) -> str:
    return f"{moment + timedelta(microseconds=500):%Y-%m-%dT%H:%M:%S.%f}"[:-3] + "Z"


def schedule_data(schedule: Schedule) -> dict[str, Any]:
    """All but the passes themselves."""
    plan, link = schedule.plan, schedule.link
    return {
        "satellite": plan.elements.name,
        "epoch": stamp(plan.elements.epoch),
        "start": stamp(plan.start),
        "end": stamp(plan.end),
        "station": {
            "latitude_deg": plan.station.latitude,
            "longitude_deg": plan.station.longitude,
            "height_m": plan.station.height,
        },
        "mask": [
            {"azimuth_deg": azimuth, "elevation_deg": elevation}
            for azimuth, elevation in zip(plan.mask.azimuths, plan.mask.elevations, strict=True)
        ],
        "rate": "adaptive" if plan.is_adaptive else "fixed",
        "margins": link.margins,
        "required_margin_db": link.required if link.margins else None,
        "held": [term.name for term in link.held()],
        "warnings": schedule.warnings(),
        "longest_gap_s": schedule.longest_gap,
        **pass_totals(schedule),
    }


def pass_data(schedule: Schedule, each: Pass) -> dict[str, Any]:
    return {
        "number": each.number,
        "rise": stamp(schedule.moment(each.rise)),
        "culmination": stamp(schedule.moment(each.culmination)),
        "set": stamp(schedule.moment(each.set)),
        "cut_by_window": each.is_cut,
        "duration_s": each.duration,
        "rise_azimuth_deg": each.rise_azimuth,
        "set_azimuth_deg": each.set_azimuth,
        "max_elevation_deg": each.max_elevation,
        "min_range_m": each.min_range,
        "max_range_m": each.max_range,
        "max_doppler_hz": each.max_doppler,
        "max_doppler_rate_hz_per_s": each.max_doppler_rate,
        "min_margin_db": each.min_margin,
        "max_margin_db": each.max_margin,
        "time_above_margin_s": each.time_above_margin,
        "volume_bit": each.volume,
    }


SAMPLE_KEYS = (
    "time",
    "azimuth_deg",
    "elevation_deg",
    "range_m",
    "range_rate_m_per_s",
    "doppler_hz",
    "margin_db",
    "data_rate_bit_per_s",
    "modcod",
)


def sample_rows(schedule: Schedule, samples: Samples) -> list[tuple[Any, ...]]:
    """Cells in the order of ``SAMPLE_KEYS``; None where the link does not give the figure."""
    import numpy

    look, link = samples.look, samples.link
    start = numpy.datetime64(schedule.plan.start.replace(tzinfo=None), "us")
    moments = start + (samples.seconds * 1e6 + 500).astype("timedelta64[us]")
    times = numpy.datetime_as_string(moments, unit="ms", timezone="UTC")
    arrays = (look.azimuth, look.elevation, look.range, look.range_rate)
    columns = (times, *arrays, link.doppler, link.margin, link.data_rate, link.modcods)
    return list(
        zip(*([None] * len(times) if each is None else each.tolist() for each in columns), strict=True)
    )
