"""``symlink import``."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symlink.cli.options import ANSWER_IS_NO, JsonOption
from symlink.cli.output import aligned, print_json, say
from symlink.errors import InputError, Location, listing
from symlink.storage import write_whole

if TYPE_CHECKING:
    from symlink.exchange.amsat.importer import Imported


def command(
    workbook: Annotated[
        Path, typer.Argument(metavar="WORKBOOK", help="An .xls, .xlsx or .ods file.", show_default=False)
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="SPEC", help="Where to write; the workbook's name unless given."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a spec that is there.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Turn an AMSAT/IARU link model workbook (2.5.3 to 2.5.5) into a spec that gives the same margins.

    Exits with 1 if a margin misses the workbook's by more than 0.05 dB, or the workbook has none for a link.
    Macros are never run.

    Example: `symlink import budget.xlsx -o mission.yaml`
    """
    from symlink.exchange.amsat.importer import import_workbook

    imported = import_workbook(workbook)
    name = f"{workbook.stem}.yaml"
    target = output / name if output and output.is_dir() else output or Path(name)
    if target.suffix.lower() in (".xls", ".xlsx", ".xlsm", ".ods") or (
        target.exists() and target.samefile(workbook)
    ):
        raise InputError("this is the name of a workbook.", f"Name a spec: -o {name}").at(
            location=Location(str(target))
        )
    if os.path.lexists(target) and not force:
        fix = "Name another file with -o, or replace it with --force."
        raise InputError("this file is already there.", fix).at(location=Location(str(target)))
    write_whole(target, imported.text.encode("utf-8"))
    if as_json:
        print_json(imported.as_json() | {"written": str(target)})
    else:
        _report(imported, target)
    if imported.misses or imported.unconfirmed:
        raise typer.Exit(ANSWER_IS_NO)


def _report(imported: Imported, target: Path) -> None:
    from symlink.exchange.amsat.reconcile import MARGIN_TOLERANCE, written

    say(f"Took {len(imported.taken)} inputs, and {len(imported.claims)} printed results as claims", "bold")
    inputs = aligned(((name, each.value, each.source) for name, each in imported.taken.items()), "<<<")
    for line, entry in zip(inputs, imported.taken.values(), strict=True):
        say(f"  {line}")
        if entry.note:
            say(f"    {entry.note}", "dim")
    say()
    say("Stated at the workbook's value" + ("" if imported.stated else ": nothing"), "bold")
    for each in imported.stated:
        ours = "" if each.derived is None else f", in place of {written(each.derived, each.unit, 2)}"
        say(f"  {each.term} = {written(each.value, each.unit, 2)} ({each.source}){ours}", "yellow")
        say(f"    {each.reason}")
        if each.effect and abs(each.effect) >= 0.005:
            way, method = "raises" if each.effect > 0 else "lowers", "S/N " if ".snr" in each.term else ""
            say(f"    It {way} the {method}margin by {abs(each.effect):.2f} dB.")
    say()
    say("Ignored", "bold")
    for line in imported.ignored:
        say(f"  {line}")
    if imported.warnings:
        say()
        say("Warnings", "bold")
    for line in imported.warnings:
        say(f"  {line}", "yellow")
    say()
    rows = [
        (
            f"  {name}",
            *("none" if value is None else written(value, "dB", 2) for value in (each.workbook, each.spec)),
        )
        for name, each in imported.margins.items()
    ]
    heading, *lines = aligned([("Margins", "Workbook", "Spec"), *rows], "<>>")
    say(heading, "bold")
    say("\n".join(lines))
    say()
    if imported.misses:
        missed = listing(imported.misses, "and")
        say(f"WARNING: the spec does NOT give the workbook's {missed} within {MARGIN_TOLERANCE} dB.", "red")
    if imported.unconfirmed:
        say(f"WARNING: the workbook has no margin for the {listing(imported.unconfirmed, 'and')}.", "red")
    if imported.misses or imported.unconfirmed:
        say(f"Wrote {target}. Compare it with the workbook before you rely on it.", "red")
    else:
        say(f"Wrote {target}. Next: symlink audit {target}")
