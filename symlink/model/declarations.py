"""The words in which the physics is declared.

Terms are paths under a link. In a declaration:

* ``{side}`` stands for both ``transmitter`` and ``receiver``; in a symbol it becomes tx or rx.
* ``*`` in ``term`` stands for a name that the user gives, and ``{name}`` repeats it in title and symbol.
* In ``where``, ``valid`` and conditions, ``.gain`` is a sibling of the declared term.
* In ``where``, ``path.losses.*`` repeats the addend that holds it, once for each such term.

The first declaration of a term whose conditions hold and whose inputs are present gives its value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING

from symlink.errors import Problem
from symlink.formula import rules
from symlink.spec.shapes import Shape
from symlink.units.interval import ANY, Interval

if TYPE_CHECKING:
    from symlink.model.scope import Scope

Condition = Callable[["Scope"], bool]

LOSS = Interval(0, advice="Losses are written as positive decibels and subtracted: drop the minus sign.")
TEMPERATURE = Interval(0, advice="Write a temperature in K; for a physical one, degC will also do.")
FRACTION = Interval(0, 1, open_low=True, advice="Write a percentage up to 100 %, or a fraction such as 0.6.")


@dataclass(frozen=True)
class Constant:
    title: str
    _: KW_ONLY
    term: str  # constants.NAME
    symbol: str
    value: str
    unit: str
    reference: str
    alias: str = ""  # its short name in users' formulas


@dataclass(frozen=True)
class Input:
    """A term that a spec is expected to give. A default is listed in the document when it is used."""

    title: str
    _: KW_ONLY
    term: str
    symbol: str
    unit: str
    limits: Interval = ANY
    default: str | None = None
    reference: str = ""  # of the default
    when: tuple[Condition, ...] = ()  # for the default to apply


@dataclass(frozen=True)
class Derivation:
    """What a formula and a look-up have in common."""

    title: str
    _: KW_ONLY
    term: str
    unit: str
    where: Mapping[str, str]
    reference: str
    when: tuple[Condition, ...] = ()
    valid: Mapping[str, Interval] = field(default_factory=dict)  # by local name or by term; for the audit
    limits: Interval = ANY  # of a stated value, where no Input declares them
    can_be_impossible: bool = False  # hold the result to the term's limits too


@dataclass(frozen=True)
class Formula(Derivation):
    equation: str  # symbol = formula
    _: KW_ONLY
    optional: tuple[str, ...] = ()  # local names whose addend is left out when the term is absent

    @property
    def symbol(self) -> str:
        return self.equation.partition(" = ")[0]

    @property
    def body(self) -> str:
        return self.equation.partition(" = ")[2]


@dataclass(frozen=True)
class Lookup(Derivation):
    """A table or an outside model. It takes the terms of ``where``, in order and in their own units."""

    _: KW_ONLY
    symbol: str
    build: Callable[[Scope], rules.Lookup]


@dataclass(frozen=True)
class Generated:
    """A formula whose shape depends on the spec, such as a cascade. ``summary`` is for the handbook."""

    title: str
    _: KW_ONLY
    term: str
    symbol: str
    unit: str
    summary: str
    reference: str
    build: Callable[[Scope], Formula | Lookup | None]
    limits: Interval = ANY


@dataclass(frozen=True)
class Setting:
    """A key that is not a quantity, such as an antenna's type."""

    term: str
    shape: Shape


@dataclass(frozen=True)
class Check:
    """Finds what a link's entries cannot mean. It runs once for each place that ``term`` matches."""

    term: str
    find: Callable[[Scope], Iterable[Problem]]


TermDeclaration = Input | Formula | Lookup | Generated
Declaration = Constant | TermDeclaration | Setting | Check


def stated(*paths: str) -> Condition:
    """The spec gives at least one of these terms, settings or sections."""
    return lambda scope: any(scope.is_stated(path) for path in paths)


def not_stated(*paths: str) -> Condition:
    return lambda scope: not any(scope.is_stated(path) for path in paths)


def present(path: str) -> Condition:
    """The term is stated or can be derived."""
    return lambda scope: scope.has(path)


def setting(path: str, *values: object) -> Condition:
    """The setting is one of ``values``; None stands for not given."""
    return lambda scope: scope.setting(path) in values
