"""The geometry of passes, against the SGP4 verification cases and against Skyfield's full reduction."""

import math
import re
from datetime import UTC, datetime, timedelta
from importlib.resources import files

import numpy
import pytest
from pytest import approx
from skyfield.api import EarthSatellite, load, wgs84

from symlink.analysis.pass_plan import Station
from symlink.analysis.tracking import Tracker
from symlink.errors import InputError
from symlink.model.passes import Horizon
from symlink.spec.orbit_files import read_elements

# Vallado and others, Revisiting Spacetrack Report #3 (AIAA 2006-6753), as the sgp4 package ships them.
CASES = (files("sgp4") / "SGP4-VER.TLE").read_bytes()
EPHEMERIDES = {
    block.split()[0]: numpy.array([line.split()[:7] for line in block.splitlines()[1:]], dtype=float)
    for block in re.split(r"(?m)^(?=\d+ xx)", (files("sgp4") / "tcppver.out").read_text())[1:]
}
# These three were edited to provoke errors, and their checksums were not put right.
EDITED = ("33333", "33334", "33335")
TIMESCALE = load.timescale(builtin=True)
SITE = Station(-33.9, 18.4, 1200.0)


def tracker_of(number, station=SITE):
    elements = read_elements(CASES, "cases.tle", number)
    return Tracker(elements, station, elements.epoch)


def skyfield_of(number):
    lines = [line[:69] for line in CASES.decode().splitlines() if line[2:7] == number.zfill(5)]
    return EarthSatellite(*lines[:2], ts=TIMESCALE), wgs84.latlon(SITE.latitude, SITE.longitude, SITE.height)


def test_the_verification_file_is_all_there():
    assert len(EPHEMERIDES) == 32


@pytest.mark.parametrize("number", [number for number in EPHEMERIDES if number not in EDITED])
def test_sgp4_verification_cases(number):
    """Within 2 cm and 0.02 mm/s, in the published frame."""
    published = EPHEMERIDES[number]
    position, velocity = tracker_of(number).state(published[:, 0] * 60)
    assert position.transpose() == approx(published[:, 1:4] * 1e3, abs=0.02)
    assert velocity.transpose() == approx(published[:, 4:7] * 1e3, abs=2e-5)


@pytest.mark.parametrize("number", ["28057", "8195", "28626"], ids=["low", "molniya", "geostationary"])
def test_look_angles_agree_with_skyfields_full_reduction(number):
    tracker, (satellite, site) = tracker_of(number), skyfield_of(number)
    seconds = numpy.linspace(0, 3 * 86400, 200)
    times = TIMESCALE.from_datetimes([tracker.moment(each) for each in seconds])
    elevation, azimuth, distance, _, _, rate = (satellite - site).at(times).frame_latlon_and_rates(site)
    look = tracker.look(seconds)
    assert look.elevation == approx(elevation.degrees, abs=1e-4)
    assert (look.azimuth - azimuth.degrees + 180) % 360 == approx(180, abs=1e-3)
    assert look.range == approx(distance.m, abs=1)
    assert look.range_rate == approx(rate.m_per_s, abs=0.01)


def test_a_leap_second_does_not_turn_the_earth():
    """The year 2005 ended with one."""
    elements = read_elements(CASES, "cases.tle", "28057")
    tracker = Tracker(elements, SITE, datetime(2005, 12, 31, 12, tzinfo=UTC))
    satellite, site = skyfield_of("28057")
    seconds = numpy.array([0, 43100, 43300, 86400.0])
    times = TIMESCALE.from_datetimes([tracker.moment(each) for each in seconds])
    assert tracker.look(seconds).range == approx((satellite - site).at(times).distance().m, abs=1)


def test_rises_and_sets_agree_with_skyfields_search():
    tracker, (satellite, site) = tracker_of("28057"), skyfield_of("28057")
    ends = TIMESCALE.from_datetimes([tracker.start, tracker.start + timedelta(days=3)])
    times, events = satellite.find_events(site, ends[0], ends[1], 10)
    expected = [(each.utc_datetime() - tracker.start).total_seconds() for each in times[events != 1]]
    assert len(expected) > 10
    assert numpy.ravel(list(tracker.windows(Horizon((0,), (10,)), 3 * 86400))) == approx(expected, abs=0.5)


def test_a_pass_shorter_than_the_scan_is_found():
    tracker, seconds = tracker_of("28057"), numpy.arange(0, 86400, 1.0)
    elevations = tracker.look(seconds).elevation
    tops = seconds[1:-1][
        (numpy.diff(elevations)[:-1] > 0) & (numpy.diff(elevations)[1:] < 0) & (elevations[1:-1] > 0)
    ]
    assert len(tops) >= 4
    for top in tops:
        mask = Horizon((0,), (tracker.look(numpy.array([top - 1.5, top + 1.5])).elevation.min(),))
        assert any(rise < top < end < rise + 5 for rise, end in tracker.windows(mask, 86400))


def test_a_mask_by_azimuth_agrees_with_a_plain_count():
    tracker, mask = tracker_of("28057"), Horizon((20, 100, 200, 300), (2, 25, 0, 12))
    look = tracker.look(numpy.arange(0, 86400, 1.0))
    skyline = numpy.interp(look.azimuth, (-60, 20, 100, 200, 300, 380), (12, 2, 25, 0, 12, 2))
    windows = list(tracker.windows(mask, 86400))
    assert sum(end - rise for rise, end in windows) == approx(
        (look.elevation >= skyline).sum(), abs=len(windows)
    )


def test_a_geostationary_satellite_is_always_or_never_in_view():
    """Case 28626 stands near 85 degrees west."""
    mask = Horizon((0,), (5,))
    assert list(tracker_of("28626", Station(30, -85, 0)).windows(mask, 200_000)) == [(0, 200_000)]
    assert list(tracker_of("28626", Station(30, 95, 0)).windows(mask, 200_000)) == []


def test_a_decayed_satellite_is_an_error():
    """Case 28872 is lost within an hour."""
    with pytest.raises(InputError, match=r"SGP4 cannot follow .*28872.* decayed"):
        list(tracker_of("28872").windows(Horizon((0,), (5,)), 7200))


def test_range_rate_is_the_slope_of_the_range():
    look = tracker_of("28057").look(numpy.array([999.5, 1000, 1000.5]))
    assert math.isclose(look.range_rate[1], look.range[2] - look.range[0], abs_tol=0.05)
