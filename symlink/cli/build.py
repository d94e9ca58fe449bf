"""``symlink build``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from symlink.cli.options import CaseOption, SetOption, load_budget
from symlink.cli.output import say
from symlink.storage import write_whole


def command(
    specs: Annotated[list[Path] | None, typer.Argument()] = None,
    output: Annotated[Path, typer.Option("-o", "--output")] = Path("build"),
    formats: Annotated[list[str] | None, typer.Option("--format")] = None,
    templates: Annotated[Path | None, typer.Option("--templates")] = None,
    settings: SetOption = None,
    case: CaseOption = None,
) -> None:
    """Write the review document of each spec."""
    from symlink.exchange.results import json_text, results
    from symlink.report.document import render

    wanted = ",".join(formats or ["pdf,html,json"]).split(",")
    for spec in specs or sorted(Path().glob("*.yaml")):
        budget = load_budget(spec, settings, case)
        made = dict(render(budget, [each for each in wanted if each != "json"], templates=templates))
        if "json" in wanted:
            made["json"] = json_text(results(budget)).encode()
        for suffix, content in made.items():
            write_whole(output / f"{spec.stem}.{suffix}", content)
            say(str(output / f"{spec.stem}.{suffix}"))
