"""Inputs that change nothing, though their author must have thought that they did."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symlink.audit.evidence import figure
from symlink.audit.finding import Finding, Severity
from symlink.audit.rules.polarization import has_polarization_loss
from symlink.audit.subject import Rule, Subject
from symlink.engine.term import Term
from symlink.model.catalogue import catalogue
from symlink.model.declarations import Generated
from symlink.model.margins import MARGINS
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
_ENDS = {"", "esn0", *_RESULTS, *MARGINS}  # a term of the user's own has no path
_LOSSES = re.compile(r"(loss|loss_each|attenuation|output_backoff|channels|vswr|pointing_error)$|\.losses\.")
_RECEIVED = (
    "receiver.signal_power",
    "receiver.noise_power",
    "receiver.noise_density",
    "receiver.sensitivity",
)
_SUBTOTALS_OF_USE = {"transmitter.antenna_power", "receiver.signal_power", "receiver.system_temperature"}
_WITHOUT_POINTING = (
    *("transmitter.antenna_power", "transmitter.eirp"),
    *("receiver.system_temperature", "receiver.g_over_t"),
)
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
    if is_whole:
        yield from _dead_ends(subject)


def _dead_ends(subject: Subject) -> Iterator[Finding]:
    """A loss may feed a subtotal and still not reach the result, since a stated term cuts in between."""
    told = set()
    for term in subject.terms:
        path = subject.path(term)
        is_a_loss = bool(_LOSSES.search(path)) and term.value != (
            1 if path.endswith(("vswr", "channels")) else 0
        )
        if term.origin != "spec" or not (is_a_loss or path in _RECEIVED) or _is_asked_for(subject, term):
            continue
        if is_a_loss and not _is_used(subject, term.name):
            continue  # it is told as plainly unused
        reached = {name.partition(".")[2] for name in _reach(subject, term)}
        place = path.partition(".chain.")[0] if ".chain." in path else path
        if reached & _ENDS or place in told or not (stated := _stated_further_along(subject, path)):
            continue
        told.add(place)
        is_datum = not is_a_loss or reached & _SUBTOTALS_OF_USE or _is_a_datum(subject, path)
        role = "is taken to include it" if is_a_loss else "the result rests on that"
        message = f"{figure(term)} does not reach the link's result: {stated.name} is stated, and {role}."
        advice = "Remove one of the two."
        if is_a_loss and stated.name.endswith("g_over_t"):
            advice = "If G/T leaves it out, write it under receiver.losses. If not, remove it."
        yield UNUSED_INPUT.finding("note" if is_datum else "warning", term, message, advice)


def _reach(subject: Subject, term: Term) -> set[str]:
    """All that rests on a term or is compared with it. That rain adds noise does not make it a loss."""
    reached, waiting = set(), [term.name]
    while waiting:
        if (name := waiting.pop()) not in reached and not name.endswith(".added_sky_noise"):
            reached.add(name)
            waiting += subject.budget.graph.users[name]
            waiting += (each.name for each in subject.what_if.compared_with.get(name, ()))
    return reached


def _stated_further_along(subject: Subject, path: str) -> Term | None:
    section = path.partition(".")[0]
    candidates = [*_FURTHER_ALONG.get(section, ()), *_RESULTS]
    if section in ("transmitter", "path"):
        candidates.append("receiver.signal_power")
    if ".pointing_" in path or ".losses." in path:  # these come after the EIRP, and are not in G/T
        candidates = [each for each in candidates if each not in _WITHOUT_POINTING]
    return next((term for each in candidates if each != path and (term := subject.stated(each))), None)


def _is_a_datum(subject: Subject, path: str) -> bool:
    """What is often given for the record, beside a stated figure that holds it."""
    if path.endswith("axial_ratio"):
        return has_polarization_loss(subject)
    if path.endswith("pointing_error"):
        return bool(subject.get(path.replace("_error", "_loss")))
    return path == "transmitter.power" or (path.startswith("signal.") and not subject.margins)


def _advice(subject: Subject, path: str) -> str:
    if lacking := _lacking(subject, path):
        return f"It takes effect with {lacking}: add that, or remove this line."
    if stated := _stated_further_along(subject, path):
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
