"""``symlink diff``."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symlink.cli.options import JsonOption, overrides
from symlink.cli.output import SEVERITY_STYLES, VERDICT_STYLES, aligned, print_json, say
from symlink.errors import InputError, Location

if TYPE_CHECKING:
    from symlink.exchange.comparison import Bridge, Comparison, Move
    from symlink.exchange.edition import Edition

_HEADINGS = {
    "input": "Inputs",
    "formula": "Formulas",
    "structure": "Structure",
    "other": "Elsewhere in the spec",
}
_FLIP_STYLES = VERDICT_STYLES | {"met": "green", "not met": "red"}


def command(
    old: Annotated[
        str,
        typer.Argument(
            metavar="OLD",
            help="A spec, a built PDF or HTML file, a git revision, or REVISION:FILE.",
            show_default=False,
        ),
    ],
    new: Annotated[
        Path, typer.Argument(metavar="NEW", help="A spec, or a built PDF or HTML file.", show_default=False)
    ],
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="TERM=VALUE", help="State a term in NEW. Repeats.")
    ] = None,
    case: Annotated[
        str | None, typer.Option("--case", metavar="NAME", help="Apply this case on both sides.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Show what changed between two budgets, and the dB that each change gave or cost each margin.

    Example: symlink diff HEAD mission.yaml
    """
    from symlink.exchange.comparison import compare
    from symlink.exchange.edition import read_edition
    from symlink.exchange.origin import find_origin, on_disk

    later = on_disk(new)
    before = read_edition(find_origin(old, new), case)
    after = read_edition(later, case, overrides(settings))
    for side in (before, after):
        if case is not None and side.budget.case != case:
            raise InputError(
                f"this document was not built for the case {case}.",
                "Give its spec instead, or leave out --case: the cases are compared too.",
            ).at(location=Location(side.label))
    comparison = compare(before, after)
    if as_json:
        print_json(comparison.as_json())
    else:
        _print(comparison)


def _print(comparison: Comparison) -> None:
    say(f"{_title(comparison.old)} -> {_title(comparison.new)}", "bold")
    if comparison.is_empty:
        say("No change.")
        return
    if not (comparison.moves or comparison.statistics or comparison.case_moves):
        say("No figure moved.")
    _print_flips(comparison)
    for bridge in comparison.bridges:
        _print_bridge(bridge, comparison)
    _print_findings(comparison)
    _print_changes(comparison)
    edited = {change.name for change in comparison.changes if change.kind == "input"}
    _print_moves("Figures that moved", (move for move in comparison.moves if move.name not in edited))
    margins = comparison.margins
    _print_moves(
        "Statistics of the margins", (move for move in comparison.statistics if move.name in margins)
    )
    _print_moves("Margins in the cases", (move for move in comparison.case_moves if move.name in margins))


def _title(side: Edition) -> str:
    details = [
        f"revision {side.revision}" if side.revision else "",
        f"case {side.budget.case}" if side.budget.case else "",
    ]
    details.append("with --set" if side.budget.overrides else "")
    return f"{side.label} ({', '.join(filter(None, details))})" if any(details) else side.label


def _section(heading: str, rows: Sequence[Sequence[str]], alignment: str, styles: Sequence[str] = ()) -> None:
    if rows:
        say()
        say(heading, "bold")
        for index, line in enumerate(aligned(rows, alignment)):
            say(f"  {line}", styles[index] if styles else "")


def _print_flips(comparison: Comparison) -> None:
    flips = (*comparison.verdicts, *comparison.requirements)
    rows = [
        (
            f"{flip.name}, in case {flip.case}" if flip.case else flip.name,
            f"{flip.old} -> {flip.new}"
            if flip.old and flip.new
            else f"added: {flip.new}"
            if flip.new
            else "removed",
        )
        for flip in flips
    ]
    _section("Verdicts", rows, "<<", [_FLIP_STYLES.get(flip.new or "", "") for flip in flips])


def _print_bridge(bridge: Bridge, comparison: Comparison) -> None:
    from symlink.exchange.comparison_text import cause_text, rounded_bridge

    old, shares, new, decimals = rounded_bridge(bridge)
    rows = [
        (f"{share:+z.{decimals}f} dB", cause.name, cause_text(cause, comparison))
        for cause, share in zip(bridge.causes, shares, strict=True)
    ]
    heading = f"{bridge.name}: {old:z.{decimals}f} -> {new:z.{decimals}f} dB ({new - old:+z.{decimals}f} dB)"
    _section(heading, rows, "><<")
    if bridge.standard_error:
        say(
            f"  Many of these interact, so each is an estimate, to about {bridge.standard_error:.1g} dB.",
            "dim",
        )


def _print_findings(comparison: Comparison) -> None:
    for heading, findings in (
        ("New findings", comparison.findings_came),
        ("Findings that went", comparison.findings_went),
    ):
        if findings:
            say()
            say(heading, "bold")
        for finding in findings:
            severity = f"{finding['severity']}, waived" if finding.get("waiver") else finding["severity"]
            style = SEVERITY_STYLES.get(severity, "") if findings is comparison.findings_came else ""
            say(f"  {severity}: {finding['term']} [{finding['rule']}]", style)
            say(f"    {finding.get('message', '')}")


def _print_changes(comparison: Comparison) -> None:
    from symlink.exchange.comparison_text import change_text, sides, splice

    for kind, heading in _HEADINGS.items():
        rows: list[tuple[str, str]] = []
        for change in (change for change in comparison.changes if change.kind == kind):
            old, new = sides(change)
            if difference := splice(change):
                rows.append((change.name, difference))
            elif change.old and change.new and len(old) + len(new) > 60:
                rows += [
                    (change.name, f"was {old.removeprefix('= ')}"),
                    ("", f"now {new.removeprefix('= ')}"),
                ]
            else:
                rows.append((change.name, change_text(change)))
        _section(heading, rows, "<<")


def _print_moves(heading: str, moves: Iterable[Move]) -> None:
    from symlink.exchange.comparison_text import figures

    rows = []
    for move in moves:
        old, new, step = figures(move)
        rows.append((move.name, move.qualifier, old, "->", new, step))
    _section(heading, rows, "<<><>>")
