"""``symlink init``."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated

import typer

from symlink.cli.options import JsonOption
from symlink.cli.output import aligned, print_json, say
from symlink.errors import InputError, Location, did_you_mean, quoted
from symlink.storage import shipped_folder, write_whole


def command(
    example: Annotated[str, typer.Argument(help="The example to start from; --list shows them.")] = "starter",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Where to write it; EXAMPLE.yaml unless given."),
    ] = None,
    lists: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace files that are there.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Write a commented spec to start from.

    Example: `symlink init uhf-cubesat -o mission.yaml`
    """
    examples = {path.stem: path for path in sorted(shipped_folder("specs").glob("*.yaml"))}
    if lists:
        _print_examples({name: _description(path) for name, path in examples.items()}, as_json)
        return
    source = examples.get(example.removesuffix(".yaml"))
    if source is None:
        fix = did_you_mean(example, examples) or f"The examples are {', '.join(examples)}."
        raise InputError(
            f"there is no example named {quoted(example)}.", f"{fix} To name the new file, use -o."
        )
    target = output / source.name if output and output.is_dir() else output or Path(source.name)
    copies = {target: source} | {
        target.parent / each.relative_to(source.parent): each for each in _files_named_in(source)
    }
    written = _write(copies, force)
    if as_json:
        print_json({"written": [str(path) for path in written]})
        return
    for path in written:
        say(f"Wrote {path}")
    say(f"Next: symlink calc {target}, then symlink build {target}")


def _description(path: Path) -> str:
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _print_examples(descriptions: dict[str, str], as_json: bool) -> None:
    if as_json:
        print_json({"examples": descriptions})
    else:
        say("\n".join(aligned(descriptions.items(), "<<")))


def _files_named_in(spec: Path) -> list[Path]:
    """Includes and data files, found without evaluating the spec, which may need an extra."""
    text = re.sub(r"(?m)(^|\s)#.*", "", spec.read_text(encoding="utf-8"))
    named = [path for name in re.findall(r"[\w./-]+\.[a-z]+", text) if (path := spec.parent / name).is_file()]
    return [
        each for path in named for each in (path, *(_files_named_in(path) if path.suffix == ".yaml" else ()))
    ]


def _write(copies: dict[Path, Path], force: bool) -> list[Path]:
    contents = {target: source.read_bytes() for target, source in copies.items()}
    changed = [
        path for path, content in contents.items() if not path.is_file() or path.read_bytes() != content
    ]
    if taken := next((path for path in changed if path.exists() and not force), None):
        fix = "Name another file with -o, or replace it with --force."
        raise InputError("this file is already there.", fix).at(location=Location(str(taken)))
    for path in changed:
        write_whole(path, contents[path])
    return changed
