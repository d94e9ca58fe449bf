"""``symlink build``."""

from __future__ import annotations

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.options import CaseOption, JsonOption, SetOption, StrictOption, overrides
from symlink.cli.output import print_error, say
from symlink.cli.sign import AcceptFindingsOption, RoleOption, TimestampOption
from symlink.errors import InputError, Location

if TYPE_CHECKING:
    from symlink.building.request import Request

_CLASHES = {
    "--check": ("--force", "--watch", "--key", "--replace-signed"),
    "--watch": ("--key", "--json", "--strict", "--replace-signed"),
    "--demonstration": ("--key",),
}
_FOR_A_KEY = ("--role", "--accept-findings", "--timestamp")


def _option(*names: str, help: str, metavar: str | None = None, **settings: Any) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False, **settings)


def command(
    specs: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[SPEC]...", help="Specs, or folders of them. Default: this folder.", show_default=False
        ),
    ] = None,
    output: Annotated[
        Path, _option("-o", "--output", metavar="DIR", help="The folder for the outputs. Default: build.")
    ] = Path("build"),
    formats: Annotated[
        list[str] | None,
        _option(
            "--format", metavar="LIST", help="Any of pdf, html, json, xlsx and csv. Default: pdf,html,json."
        ),
    ] = None,
    settings: SetOption = None,
    case: CaseOption = None,
    baseline: Annotated[
        str | None,
        _option(
            "--baseline",
            metavar="OLD",
            help="Show the changes since this spec, document, folder or git revision.",
        ),
    ] = None,
    templates: Annotated[
        Path | None, _option("--templates", metavar="DIR", help="Templates that override the built-in ones.")
    ] = None,
    key: Annotated[
        Path | None, _option("--key", metavar="KEY", help="Sign with this PKCS#12 or PEM key.")
    ] = None,
    role: RoleOption = None,
    accept_findings: AcceptFindingsOption = False,
    timestamp_url: TimestampOption = None,
    demonstration: Annotated[
        bool, _option("--demonstration", help="Sign with a throw-away key, and label the document so.")
    ] = False,
    replace_signed: Annotated[
        bool, _option("--replace-signed", help="Overwrite a signed document. Its signatures are lost.")
    ] = False,
    force: Annotated[bool, _option("--force", help="Build even what is up to date.")] = False,
    jobs: Annotated[
        int | None,
        _option("-j", "--jobs", metavar="N", min=1, help="Specs to build at once. Default: one a core."),
    ] = None,
    check: Annotated[
        bool, _option("--check", help="Write nothing, and exit with 1 if an output is stale.")
    ] = False,
    watch: Annotated[bool, _option("--watch", help="Build again on each save, until Ctrl-C.")] = False,
    strict: StrictOption = False,
    as_json: JsonOption = False,
) -> None:
    """Write each spec's review document as PDF and HTML, and its results as JSON.

    What is up to date is skipped, and a signed document is never overwritten unless you say so.

    Example: symlink build mission.yaml --baseline issued/mission.pdf
    """
    from symlink.building.request import DOCUMENTS, Approval, Request, read_formats
    from symlink.building.run import Build
    from symlink.cli.build_output import carry_out

    given = {
        "--check": check,
        "--watch": watch,
        "--force": force,
        "--key": key,
        "--role": role,
        "--accept-findings": accept_findings,
        "--timestamp": timestamp_url,
        "--demonstration": demonstration,
        "--replace-signed": replace_signed,
        "--json": as_json,
        "--strict": strict,
    }
    _require_agreement([name for name, value in given.items() if value])
    request = Request(
        paths=tuple(specs or ()),
        folder=output,
        named_formats=read_formats(formats or ()),
        overrides=overrides(settings),
        case=case,
        templates=templates,
        baseline=baseline,
        approval=Approval(key, role, accept_findings, timestamp_url) if key or demonstration else None,
        force=force,
        replace_signed=replace_signed,
        only_check=check,
        wants_results=as_json and not check,
        jobs=jobs,
    )
    if (request.approval or baseline) and not set(request.formats) & set(DOCUMENTS):
        option = "--key" if key else "--demonstration" if demonstration else "--baseline"
        raise InputError("this applies only to the PDF and the HTML.", "Add pdf or html to --format.").at(
            location=Location(option)
        )
    if watch:
        _watch(request)
    raise typer.Exit(carry_out(Build(request), as_json=as_json, strict=strict))


def _require_agreement(given: list[str]) -> None:
    for option in given:
        if other := next((each for each in _CLASHES.get(option, ()) if each in given), None):
            raise InputError(f"{option} and {other} do not go together.", "Leave one out.")
        if option in _FOR_A_KEY and "--key" not in given:
            raise InputError(f"{option} is for signing, but no key was given.", "Add --key KEY.p12.")


def _watch(request: Request) -> None:
    """Ends only with Ctrl-C."""
    from dataclasses import replace

    from symlink.building.run import Build
    from symlink.building.watching import snapshot, wait_for_change
    from symlink.cli.build_output import carry_out

    before = snapshot(request)
    build: Build | None = Build(request)  # a mistake in the command itself ends it at once
    while True:
        try:
            build = build or Build(request)
            carry_out(build, as_json=False, strict=False)
        except InputError as error:
            print_error(str(error))
        say(f"{time.strftime('%H:%M:%S')}  Watching for changes. Ctrl-C stops.", "dim")
        sys.stdout.flush()
        wait_for_change(request, before, build.outcomes if build else ())
        request = replace(request, force=False)
        before, build = snapshot(request), None
