"""``symlink passes``: a satellite's passes over the station, with the margin and the data volume of each."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.options import CaseOption, JsonOption, SetOption, SpecArgument, load_budget
from symlink.errors import InputError, Location, did_you_mean, listing, quoted

if TYPE_CHECKING:
    from symlink.budget import Budget
    from symlink.spec.elements import Elements

_SHORTEST_STEP = 0.01  # s


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


def command(
    spec: SpecArgument,
    elements: Annotated[
        Path | None,
        typer.Option(
            "--elements", "--tle", metavar="FILE", help="A TLE or OMM file, in place of the spec's orbit."
        ),
    ] = None,
    satellite: Annotated[
        str | None, _option("--satellite", "NAME", "Its name or catalogue number in the file.")
    ] = None,
    link: Annotated[str | None, _option("--link", "NAME", "Only this link.")] = None,
    start: Annotated[str | None, _option("--start", "TIME", 'In UTC, as "2026-12-21 06:00".')] = None,
    duration: Annotated[str | None, _option("--duration", "TIME", 'As "7 days".')] = None,
    mask: Annotated[
        str | None, _option("--mask", "ANGLE", 'The least usable elevation, as "10 deg".')
    ] = None,
    rate: Annotated[
        str | None, _option("--rate", "fixed|adaptive", "Whether the data rate follows the margin.")
    ] = None,
    number: Annotated[int | None, _option("--pass", "N", "Only this pass, step by step.")] = None,
    step: Annotated[
        str, typer.Option(metavar="TIME", help="Between rows of --pass, --csv and --json.")
    ] = "10 s",
    as_csv: Annotated[bool, typer.Option("--csv", help="Print each step of each pass as CSV.")] = False,
    as_json: JsonOption = False,
    settings: SetOption = None,
    case: CaseOption = None,
) -> None:
    """List the passes over the station, with the margin, Doppler shift and data volume of each.

    Options take the place of the keys in the link's passes section. Nothing is fetched from a network.

    Example: symlink passes mission.yaml --elements today.tle --duration "7 days"
    """
    from symlink.model.passes import parse_duration, parse_mask
    from symlink.spec.moments import parse_moment

    if as_csv and as_json:
        raise InputError("--csv and --json cannot both be printed.", "Keep one of the two.")
    written: dict[str, tuple[str | None, Callable[[str], Any]]] = {
        "satellite": (satellite, str),
        "start": (start, parse_moment),
        "duration": (duration, parse_duration),
        "mask": (mask, parse_mask),
        "rate": (rate, _rate),
        "step": (step, _step),
    }
    options = {key: _read(key, text, parse) for key, (text, parse) in written.items() if text is not None}
    seconds = options.pop("step")
    budget = load_budget(spec, settings, case)

    from symlink.analysis.pass_plan import plan_passes
    from symlink.analysis.passes import Schedule
    from symlink.cli import pass_output

    schedules = [
        Schedule(budget, plan_passes(budget, name, options, _elements(elements, budget, name, options)))
        for name in _links(budget, link)
    ]
    for schedule in schedules:
        if number is not None and not 1 <= number <= len(schedule.passes):
            cause = f"{schedule.plan.link} has no pass {number}: the window holds {len(schedule.passes)}."
            raise InputError(cause).at(location=Location("--pass"))
    write = pass_output.as_json if as_json else pass_output.as_csv if as_csv else pass_output.as_tables
    write(schedules, number, seconds)


def _read(key: str, text: str, parse: Callable[[str], Any]) -> Any:
    try:
        return parse(text)
    except InputError as error:
        raise error.at(location=Location(f"--{key}")) from None


def _rate(text: str) -> str:
    from symlink.model.passes import RATES

    if text.lower() not in RATES:
        fix = f'Write {listing(RATES)}. To change the rate itself: --set "LINK.signal.data_rate=2 Mbit/s".'
        raise InputError(f"{quoted(text)} is not one of the choices.", fix)
    return text.lower()


def _step(text: str) -> float:
    from symlink.units.quantity import parse_quantity

    if (seconds := parse_quantity(text).to("s")) < _SHORTEST_STEP:
        raise InputError(f"{quoted(text)} is too short a step.", f"Write {_SHORTEST_STEP} s or more.")
    return seconds


def _links(budget: Budget, wanted: str | None) -> list[str]:
    from symlink.analysis.pass_plan import links_with_site

    if not budget.links:
        raise InputError(
            "the spec has no links.", "Add one under links:, with its station's latitude and longitude."
        )
    if wanted is None:
        return links_with_site(budget) or list(budget.links)[:1]  # which then says what it lacks
    if wanted not in budget.links:
        fix = did_you_mean(wanted, budget.links) or f"Write {listing(budget.links)}."
        raise InputError(f"the spec has no link named {wanted}.", fix).at(location=Location("--link"))
    return [wanted]


def _elements(path: Path | None, budget: Budget, link: str, options: dict[str, Any]) -> Elements | None:
    from symlink.spec.orbit_files import read_elements
    from symlink.spec.sources import Sources

    if path is None:
        return None
    sources, section = Sources.on_disk(path), budget.links[link].settings
    satellite = options.get("satellite") or section.get("passes.satellite", "")
    near = options.get("start") or section.get("passes.start")
    return read_elements(sources.read(path.name), sources.label(path.name), satellite, near)
