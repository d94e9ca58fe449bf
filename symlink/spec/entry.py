"""A quantity in a spec: ``10 W``, or the long form with a formula, a source and tolerances."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from symlink.engine.tolerance import DISTRIBUTIONS, Tolerance
from symlink.errors import InputError, Location, Problem, quoted
from symlink.spec.nodes import Mapping, Node, Scalar
from symlink.spec.shapes import Choice, Fields, JsonSchema, Record, Shape, Text, Unread, text_of
from symlink.units.number_text import AmbiguousNumberError
from symlink.units.quantity import Quantity, parse_quantity
from symlink.units.unit_text import parse_unit


@dataclass(frozen=True)
class Entry:
    """Exactly one of ``typed`` and ``formula`` is set. ``value`` is the typed quantity in ``unit``."""

    location: Location
    unit: str
    typed: Quantity | None = None
    value: float = 0.0
    formula: str = ""
    source: str = ""
    note: str = ""
    title: str = ""
    symbol: str = ""
    tolerance: Tolerance | None = None


def quantity_of(node: Node) -> Quantity:
    try:
        return parse_quantity(text_of(node))
    except AmbiguousNumberError as error:
        if not (isinstance(node, Scalar) and node.is_in_braces):
            raise
        problem = error.problems[0]
        raise InputError(
            f"{problem.cause} Inside {{…}} YAML also splits a value at a comma.", problem.fix
        ) from None


@dataclass
class Measured(Shape):
    """A plain quantity that is no term, such as a claim or a limit. Gives a ``Quantity``."""

    description: str = ""
    unit: str | None = None  # it must convert to this

    def convert(self, node: Node, path: str, problems: list[Problem]) -> Quantity:
        quantity = quantity_of(node)
        if self.unit is not None:
            quantity.to(self.unit)
        return quantity

    def schema(self) -> JsonSchema:
        return {"type": ["string", "number"]}


_LONG_FORM = Record(
    {
        "value": Unread("A number with its unit."),
        "formula": Text("A formula over quantities and term names."),
        "unit": Text(
            "The unit of the formula's result, or of a bare value.", lambda text: parse_unit(text).text
        ),
        "source": Text("Where the figure comes from."),
        "note": Text("A remark for the reviewer."),
        "title": Text("The term's name in the document."),
        "symbol": Text("The term's symbol in equations, such as L_rad."),
        "adverse": Measured("A signed offset, in dB, in per cent or in the term's own unit."),
        "favourable": Measured("A signed offset, in dB, in per cent or in the term's own unit."),
        "distribution": Choice(DISTRIBUTIONS, "Uniform unless given.", {"normal": "gaussian"}),
    }
)


@dataclass
class TermShape(Shape):
    """The place of a term. A user's own term has no ``unit`` here: it brings its own."""

    unit: str | None
    description: str = ""

    def convert(self, node: Node, path: str, problems: list[Problem]) -> Entry | None:
        if not isinstance(node, Mapping):
            return self._valued(node, None)
        problems_before = len(problems)
        fields: Fields = _LONG_FORM.convert(node, path, problems)
        if len(problems) > problems_before and not ("value" in fields or fields.get("formula")):
            return None
        if ("value" in fields) == ("formula" in fields):
            raise InputError(
                "exactly one of value and formula is needed.", "Write {value: …} or {formula: …}."
            )
        entry = (
            self._valued(fields["value"], fields.get("unit"))
            if "value" in fields
            else self._with_formula(fields)
        )
        texts: dict[str, Any] = {key: fields.get(key) or "" for key in ("source", "note", "title", "symbol")}
        return replace(entry, tolerance=_tolerance(fields, entry), **texts)

    def _valued(self, node: Node, declared: str | None) -> Entry:
        try:
            typed = self._quantity(node)
            if declared and not typed.unit.text:
                typed = parse_quantity(f"{typed.text} {declared}")
            unit = next(each for each in (self.unit, declared, typed.unit.text) if each is not None)
            unit = "K" if parse_unit(unit).zero else unit
            return Entry(node.location, unit, typed, typed.to(unit))
        except InputError as error:
            raise error.at(location=node.location) from None

    def _quantity(self, node: Node) -> Quantity:
        try:
            return quantity_of(node)
        except InputError:
            text = text_of(node)
            if (text[:1].isalpha() and text.lower() not in ("nan", "inf", "infinity")) or any(
                f" {mark} " in text for mark in "+-*"
            ):
                example = f"Write a number with its unit{f' ({self.unit})' if self.unit else ''}"
                raise InputError(
                    f"{quoted(text)} is not a quantity.", f"{example}, or {{formula: …}} for a formula."
                ) from None
            raise

    def _with_formula(self, fields: Fields) -> Entry:
        declared = fields.get("unit")
        unit = declared if self.unit is None else self.unit
        if unit is None:
            raise InputError(
                "a term of your own with a formula must declare its unit.",
                "Add unit: dB, or unit: 1 for a pure number.",
            )
        if parse_unit(unit).zero:
            raise InputError(f"a formula cannot give {unit}.", "Write unit: K.")
        if declared and not parse_unit(declared).converts_to(parse_unit(unit)):
            raise InputError(
                f"this term is {parse_unit(unit).kind}, so its unit cannot be {declared}.", "Remove the unit."
            )
        return Entry(fields.locations["formula"], "" if unit == "1" else unit, formula=fields["formula"])

    def schema(self) -> JsonSchema:
        return {"$ref": "#/$defs/quantity"}


def quantity_schema() -> JsonSchema:
    """What ``TermShape`` refers to."""
    return {"anyOf": [{"type": ["string", "number"]}, _LONG_FORM.schema()]}


def _tolerance(fields: Fields, entry: Entry) -> Tolerance | None:
    if "adverse" not in fields and "favourable" not in fields:
        if "distribution" in fields:
            raise InputError(
                "a distribution needs tolerances.", "Add adverse: and favourable:, or remove it."
            )
        return None
    in_points = bool(
        entry.typed
        and entry.typed.unit.text
        and not entry.typed.unit.dimension
        and not entry.typed.unit.is_level
    )
    return Tolerance(
        fields.get("adverse"), fields.get("favourable"), fields.get("distribution") or "uniform", in_points
    )
