"""The front door: a spec in, its evaluated terms out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from symlink.engine.term import Term
from symlink.errors import InputError, Location, Problem, did_you_mean
from symlink.model.assembly import assemble
from symlink.model.catalogue import catalogue
from symlink.spec.decoding import decode
from symlink.spec.nodes import Node, as_spelled_in
from symlink.spec.python_data import as_node, as_yaml
from symlink.spec.sources import Sources
from symlink.spec.spec import Change, Spec, read_spec, with_changes
from symlink.spec.studies import check_studies
from symlink.spec.yaml_text import parse_yaml


class Budget(Mapping[str, Term]):
    """Every term of a spec, by name. A budget never changes: ``with_values`` gives a new one."""

    def __init__(
        self, spec: Spec, case: str | None = None, overrides: Mapping[str, Any] | None = None
    ) -> None:
        self.spec = spec
        self.case = case
        self.overrides = dict(overrides or {})
        self.graph, self.links = assemble(spec)

    def __getitem__(self, name: str) -> Term:
        return self.graph[as_spelled_in(self.graph, name)]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and as_spelled_in(self.graph, name) in self.graph

    def __iter__(self) -> Iterator[str]:
        return iter(self.graph)

    def __len__(self) -> int:
        return len(self.graph)

    def __repr__(self) -> str:
        return (
            f"<Budget {self.spec.sources.main}: {len(self)} terms; links: {', '.join(self.links) or 'none'}>"
        )

    def with_values(self, values: Mapping[str, Any]) -> Budget:
        """A new budget with these terms stated, as text such as ``"5 W"``. None removes a stated term."""
        spec = with_changes(self.spec, catalogue().link_shape, _changes(values, Location("with_values")))
        return Budget(spec, self.case, self.overrides | dict(values))

    @cached_property
    def cases(self) -> dict[str, Budget]:
        """A budget for each of the spec's cases; none when this budget is itself a case."""
        budgets, problems = {}, []
        for name in self.spec.section("cases") if self.case is None else ():
            try:
                spec = with_changes(self.spec, catalogue().link_shape, self.spec.case(name))
                budgets[name] = Budget(spec, name, self.overrides)
            except InputError as error:
                problems += [
                    Problem(f"in case {name}, {each.cause}", each.fix, each.term, each.location)
                    for each in error.problems
                ]
        if problems:
            raise InputError(problems)
        return budgets

    def function(self, term: str, inputs: Mapping[str, str]) -> Callable[..., Any]:
        """``term`` as a fast function of ``inputs``: a float or an array for each, in the unit named."""
        from symlink.engine.compiled import compile_function

        if not isinstance(inputs, Mapping):
            raise InputError("each input needs its unit.", 'Give a dict: {"downlink.geometry.range": "km"}.')
        graph = self.stating(inputs).graph
        return compile_function(
            graph, self[term].name, {self[name].name: unit for name, unit in inputs.items()}
        )

    def stating(self, names: Iterable[str]) -> Budget:
        """This budget with these terms as inputs, at their present values, ready to be varied."""
        derived = [term for term in map(self.__getitem__, names) if term.rule]
        return (
            self.with_values({term.name: f"{term.value!r} {term.unit}" for term in derived})
            if derived
            else self
        )


def load(
    spec: str | os.PathLike[str] | Mapping[str, Any],
    *,
    case: str | None = None,
    values: Mapping[str, Any] | None = None,
) -> Budget:
    """Reads a spec from a file or a dict. ``values`` state terms, after ``case`` has been applied."""
    if isinstance(spec, Mapping):
        text = as_yaml(spec).encode()
        folder = Sources.on_disk(Path("spec.yaml"))
        sources = Sources("<dict>", lambda name: text if name == "<dict>" else folder.reader(name))
    else:
        sources = Sources.on_disk(Path(spec))
    return load_sources(sources, case, values)


def load_sources(
    sources: Sources, case: str | None = None, overrides: Mapping[str, Any] | None = None
) -> Budget:
    """As ``load``, for files that may be embedded in a document or held in a git revision."""
    shape, changes = catalogue().link_shape, _changes(overrides or {}, Location("--set"))
    if case is None:
        budget = Budget(read_spec(sources, shape, changes), None, overrides)
        _ = budget.cases  # a fault in a case is a fault of the spec
        return _with_sound_studies(budget)
    spec = read_spec(sources, shape)
    cases = spec.section("cases")
    if spec.problems:
        raise InputError(spec.problems)
    if case not in cases:
        known = f"Its cases are {', '.join(cases)}." if cases else "It has no cases."
        raise InputError(f"the spec has no case named {case}.", did_you_mean(case, cases) or known)
    return _with_sound_studies(
        Budget(with_changes(spec, shape, [*spec.case(case), *changes]), case, overrides)
    )


def _with_sound_studies(budget: Budget) -> Budget:
    check_studies(budget.spec.sections, budget.graph)
    return budget


def _changes(values: Mapping[str, Any], location: Location) -> list[Change]:
    return [(name, _node(name, value, location)) for name, value in values.items()]


def _node(name: str, value: Any, location: Location) -> Node:
    """Text in braces or brackets is YAML, so that ``--set`` can give a long form."""
    try:
        if isinstance(value, str) and (value.lstrip().startswith(("{", "[")) or value.strip() == "null"):
            problems: list[Problem] = []
            node = parse_yaml(decode(value.encode(errors="replace")), location.file, problems)
            if problems:
                raise InputError(problems)
            return node
        return as_node(value, location)
    except InputError as error:
        raise error.at(name, location) from None
