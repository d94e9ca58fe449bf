"""``symlink formulas``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.options import JsonOption
from symlink.cli.output import aligned, print_json, say
from symlink.errors import InputError, Location, did_you_mean, quoted
from symlink.storage import write_whole
from symlink.version import FORMAT_VERSION

if TYPE_CHECKING:
    from symlink.model.contents import Item, Topic
    from symlink.model.waveform_list import Listing

_FORMATS = {".pdf": "pdf", ".html": "html", ".htm": "html", ".md": "md"}


def command(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORD]...", help="Keep only what holds all these words.", show_default=False),
    ] = None,
    only_modulations: Annotated[
        bool, typer.Option("--modulations", help="List the names of modulations, codes and modcods instead.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a handbook (.pdf, .html) or a table (.md)."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """List the formulas, with their units, valid ranges and references.

    Examples: `symlink formulas rain`, `symlink formulas --modulations`, `symlink formulas -o handbook.pdf`
    """
    from symlink.model.contents import contents
    from symlink.model.waveform_list import waveform_listings

    words = words or []
    topics = [] if only_modulations else contents(words)
    listings = waveform_listings(words)
    if not topics and not listings:
        raise _nothing_found(words, only_modulations)
    if output:
        write_whole(output, _rendered(output, topics, listings, words))
    if as_json:
        print_json(_as_json(topics, listings))
    elif output:
        say(f"Wrote {output}")
    else:
        for topic in topics:
            _print_topic(topic)
        if words or only_modulations:
            for listing in listings:
                _print_listing(listing)
        else:
            say(
                "Add a word to narrow this list, or --modulations for the names of modulations and codes.",
                "dim",
            )


def _nothing_found(words: list[str], only_modulations: bool) -> InputError:
    from symlink.model.contents import contents
    from symlink.model.waveforms import modulations

    titles = (
        word.strip(",.:;") for topic in contents() for item in topic.items for word in item.title.split()
    )
    known = {*modulations(), *(() if only_modulations else (word.lower() for word in titles))}
    hints = (did_you_mean(word, sorted(known)) for word in words if word.lower() not in map(str.lower, known))
    fix = next(filter(None, hints), "Give fewer words, or none for the whole list.")
    return InputError(f"nothing in the catalogue holds {quoted(' '.join(words))}.", fix)


def _rendered(output: Path, topics: list[Topic], listings: list[Listing], words: list[str]) -> bytes:
    kind = _FORMATS.get(output.suffix.lower())
    if kind is None or output.is_dir():
        fix = "Name a file that ends in .pdf, .html or .md, such as handbook.pdf."
        raise InputError(f"{quoted(str(output))} does not name a format.", fix).at(
            location=Location("--output")
        )
    if kind != "md":
        from symlink.report.handbook import render_handbook

        return render_handbook(topics, listings, kind, words)
    if not topics:
        cause = "the Markdown table lists terms, and none is chosen."
        raise InputError(cause, "Write a .pdf or .html file instead.").at(location=Location("--output"))
    from symlink.report.terms_page import terms_page

    return terms_page(topics).encode()


def _as_json(topics: list[Topic], listings: list[Listing]) -> dict[str, Any]:
    found: dict[str, list[Any]] = {
        key: [] for key in ("formulas", "inputs", "modulations", "thresholds", "modcods")
    }
    for topic in topics:
        for item in topic.items:
            found["formulas" if item.is_derived else "inputs"].append(_item_json(topic, item))
    for listing in listings:
        keys, source = [column.key for column in listing.columns], listing.source
        found[listing.key] += [
            dict(zip(keys, row, strict=True)) | ({"reference": source} if source else {})
            for row in listing.rows
        ]
    return {"symlink": FORMAT_VERSION, **found}


def _item_json(topic: Topic, item: Item) -> dict[str, Any]:
    where = {
        each.name: {"term": each.term, "unit": each.unit, "optional": each.is_optional}
        for each in item.operands
    }
    own = (
        {"formula": item.formula or None, "where": where, "valid": list(item.valid)}
        if item.is_derived
        else {"value": item.value or None}
    )
    return {
        "term": item.term,
        "kind": item.kind,
        "topic": topic.heading,
        "title": item.title,
        "symbol": item.symbol,
        "unit": item.unit,
        **own,
        "summary": item.summary,
        "limits": item.limits,
        "reference": item.reference,
    }


def _print_topic(topic: Topic) -> None:
    say(topic.heading.upper(), "bold")
    for line in aligned(((item.term, item.unit, _meaning(item)) for item in topic.given), "<<<"):
        say(f"  {line}")
    for item in topic.derived:
        say()
        say(f"  {item.title}: {item.term}" + (f" ({item.unit})" if item.unit else ""), "cyan")
        say(f"    {item.symbol} = {item.formula}" if item.formula else f"    {item.summary}")
        operands = (
            (each.name, each.term, each.unit, "if present" * each.is_optional) for each in item.operands
        )
        for line in aligned(operands, "<<<<"):
            say(f"      {line}")
        for label, text in (
            ("Only when", "; ".join(item.conditions)),
            ("Valid for", "; ".join(item.valid)),
            ("Reference:", item.reference),
        ):
            if text:
                say(f"    {label} {text}", "dim")
    say()


def _meaning(item: Item) -> str:
    return "; ".join(filter(None, (item.title.rstrip("."), item.remarks)))


def _print_listing(listing: Listing) -> None:
    say(listing.title.upper() + (f": {listing.source}" if listing.source else ""), "bold")
    sides = "".join(">" if column.number_format else "<" for column in listing.columns)
    for line in aligned([[column.heading for column in listing.columns], *listing.printed], sides):
        say(f"  {line}")
    if listing.note:
        say(f"  {listing.note}", "dim")
    say()
