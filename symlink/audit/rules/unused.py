"""Inputs that change nothing, though their author must have thought that they did."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.evidence import figure
from symlink.audit.finding import Finding, Severity
from symlink.audit.subject import Rule, Subject
from symlink.engine.term import Term
from symlink.model.catalogue import catalogue
from symlink.model.declarations import Generated
from symlink.spec.nodes import standard

# These describe the link, or are limits on it, and may rightly feed no formula.
_DESCRIPTIVE = (
    "frequency",
    "required_margin",
    ".gain",
    ".beamwidth",
    ".diameter",
    ".bandwidth",
    ".data_rate",
    ".symbol_rate",
    ".bit_error_rate",
    ".roll_off",
    ".code_rate",
    ".bits_per_symbol",
)
_RESULTS = ("cn0", "snr", "ebn0", "margin", "snr_margin")
_FURTHER_ALONG = {
    "transmitter": (
        "transmitter.antenna_power",
        "transmitter.eirp",
        "path.isotropic_level",
        "path.flux_density",
    ),
    "geometry": ("geometry.range", "path.free_space_loss", "path.total_loss"),
    "path": ("path.total_loss", "path.isotropic_level", "path.flux_density"),
    "receiver": ("receiver.system_temperature", "receiver.g_over_t", "receiver.signal_power"),
}


def _is_used(subject: Subject, name: str) -> bool:
    return bool(subject.budget.graph.users[name] or name in subject.what_if.compared_with)


def _is_changed(subject: Subject, term: Term) -> bool:
    return subject.is_set_by_case(term) or standard(term.name) in map(standard, subject.budget.overrides)


def _is_changed_in_vain(subject: Subject, term: Term) -> bool:
    """A case or ``--set`` is there to have an effect; beside a change that has one, this may be a label."""
    if not _is_changed(subject, term) or term.name.endswith("required_margin"):
        return False
    section = term.name.rpartition(".")[0]
    if section.endswith("geometry") and "passes" in subject.link.locations:
        return False
    beside = (
        each for each in subject.terms if each.name.startswith(f"{section}.") and _is_changed(subject, each)
    )
    return not any(_is_used(subject, each.name) for each in beside)


def _is_asked_for(subject: Subject, term: Term) -> bool:
    spec = subject.budget.spec
    asked = [*spec.section("claims"), *(each.term for each in spec.section("requirements").values())]
    in_a_case = any(case.graph.users.get(term.name) for case in subject.budget.cases.values())
    return in_a_case or standard(term.name) in map(standard, asked)


def _is_a_result(path: str) -> bool:
    """A term that the model can derive is worth stating for its own sake, unless it is a loss."""
    found = catalogue().slot(path)
    is_derivable = bool(found and found[0].derivations and not found[0].inputs)
    return path.endswith(("margin", "noise_figure")) or (is_derivable and not path.endswith("loss"))


def _own_terms(subject: Subject) -> Iterator[Finding]:
    if subject.budget.case or not subject.budget.links:
        return
    main = subject.budget.spec.sources.main
    for term in subject.terms:
        if not _is_used(subject, term.name) and not _is_asked_for(subject, term):
            # A formula may be there for its result, and an included file may serve other specs too.
            is_here = term.location and subject.budget.spec.sources.name_of(term.location) == main
            is_a_loss = term.unit == "dB" and "loss" in term.name.lower()
            if not term.rule or is_a_loss:
                advice = f"Use it, as in {{formula: {term.name}}}, or remove it."
                yield UNUSED_INPUT.finding("warning" if is_here else "note", term, _idle(term), advice)


def _idle(term: Term) -> str:
    return f"{figure(term)} is given, but nothing uses it."


def _find(subject: Subject) -> Iterator[Finding]:
    if not subject.link.name:
        yield from _own_terms(subject)
        return
    is_whole = any(map(subject.get, _RESULTS))
    for term in subject.terms:
        path = subject.path(term)
        if term.origin != "spec" or _is_used(subject, term.name) or _is_a_result(path) or path in _RESULTS:
            continue
        is_descriptive = path.endswith(_DESCRIPTIVE) or path.startswith("geometry.")
        is_in_vain = _is_changed_in_vain(subject, term)
        if ((is_descriptive or term.value == 0) and not is_in_vain) or _is_asked_for(subject, term):
            continue
        # A link that stops short is a calculation of its own.
        is_harmless = not is_whole or (_is_a_datum(subject, path) and not is_in_vain)
        severity: Severity = "note" if is_harmless else "warning"
        yield UNUSED_INPUT.finding(severity, term, _idle(term), _advice(subject, path))


def _is_a_datum(subject: Subject, path: str) -> bool:
    """What is often given for the record, beside a stated figure that holds it."""
    if path.endswith("axial_ratio"):
        return _has_polarization_loss(subject)
    if path.endswith("pointing_error"):
        return bool(subject.get(path.replace("_error", "_loss")))
    return path == "transmitter.power" or (path.startswith("signal.") and not subject.margins)


def _has_polarization_loss(subject: Subject) -> bool:
    named = subject.link.children.get("path.losses", ())
    return bool(subject.get("path.polarization_loss")) or any("pol" in name.lower() for name in named)


def _advice(subject: Subject, path: str) -> str:
    if lacking := _lacking(subject, path):
        return f"It takes effect with {lacking}: add that, or remove this line."
    candidates = (*_FURTHER_ALONG.get(path.partition(".")[0], ()), *_RESULTS)
    stated = next((term for each in candidates if each != path and (term := subject.stated(each))), None)
    if stated:
        return f"{stated.name} is stated, and is taken to include it. Remove one of the two."
    return "Add the inputs that go with it, or remove it."


def _lacking(subject: Subject, path: str) -> str:
    """The one sibling that a formula needs besides this input."""
    section, _, key = path.rpartition(".")
    if key == "pointing_error":
        return "the antenna's beamwidth, type or pattern"
    if key == "axial_ratio":
        return "the other antenna's axial_ratio or polarization"
    for slot in catalogue().slots.values():
        if slot.term.rpartition(".")[0] != section:
            continue
        for each in (each for each in slot.derivations if not isinstance(each, Generated)):
            needs = [written for written in each.where.values() if written.startswith(".")]
            absent = [written[1:] for written in needs if not subject.get(section + written)]
            is_input = len(absent) == 1 and _is_an_input(f"{section}.{absent[0]}")
            if f".{key}" in needs and is_input and not getattr(each, "optional", ()):
                return absent[0]
    return ""


def _is_an_input(path: str) -> bool:
    found = catalogue().slot(path)
    return bool(found and found[0].inputs)


UNUSED_INPUT = Rule("unused-input", "An input changes nothing.", _find)
