"""A stated term against what its own inputs give."""

from __future__ import annotations

from collections.abc import Iterator

from symlink.audit.causes import usual_cause
from symlink.audit.evidence import figure, rounded
from symlink.audit.finding import Finding, Severity
from symlink.audit.sizes import agrees, gap_in_db
from symlink.audit.subject import SIDES, Rule, Subject, corrected_to
from symlink.engine.term import Term
from symlink.formula.rules import Lookup

_ERROR_DB, _WARNING_DB, _WARNING_FOR_ESTIMATE_DB = 3.0, 0.3, 1.0
_LEAST_OUT_OF_RANGE_DB = 0.1
_TAPER = 0.2  # the feed's taper moves a dish's beamwidth by this fraction

# For these the model has only a rule of thumb, an ideal or a worst case, which a measurement may better.
_ESTIMATES = (
    "antenna.beamwidth",
    "antenna.noise_temperature",
    "antenna.pointing_loss",
    "polarization_loss",
    "atmosphere_loss",
    "ionosphere_loss",
    "atmosphere_elevation",
    "range_rate",
    "output_backoff",
    "sharing_loss",
    "signal.bandwidth",
    "required_ebn0",
    "required_esn0",
)


def _is_estimate(subject: Subject, term: Term, derived: Term) -> bool:
    path = subject.path(term)
    is_wire_gain = path.endswith("antenna.gain") and subject.setting(f"{path[:-4]}type") not in ("", "dish")
    return path.endswith(_ESTIMATES) or is_wire_gain or isinstance(derived.rule, Lookup)


def _is_comparable(subject: Subject, term: Term, derived: Term) -> bool:
    """A pattern of the user's own is not the model's."""
    if term.name.endswith("path.polarization_loss"):
        # Too small a loss has a rule of its own, and an allowance need not match ideal antennas.
        has_ratios = all(subject.stated(f"{side}.antenna.axial_ratio") for side in SIDES)
        return has_ratios and term.value > derived.value
    if term.name.endswith("beamwidth") and abs(term.value / derived.value - 1) <= _TAPER:
        return False
    return not (term.rule and term.name.endswith("pointing_loss"))


def _is_in_range(subject: Subject, term: Term, derived: Term) -> bool:
    return all(
        each.interval.holds(derived.value if each.term == term.name else subject.term(each.term).value)
        for each in derived.validity
    )


def _severity(subject: Subject, term: Term, derived: Term, flattery: float | None) -> Severity:
    if subject.is_set_by_case(term) and (flattery or 0) <= 0:
        return "note"  # the case is there to ask what a worse value would do
    if _is_estimate(subject, term, derived):
        gap = gap_in_db(term.value, derived.value, term.unit)
        is_far = term.name.endswith("beamwidth") and gap >= 3
        return "warning" if is_far or (flattery or 0) >= _WARNING_FOR_ESTIMATE_DB else "note"
    size = gap_in_db(term.value, derived.value, term.unit) if flattery is None else abs(flattery)
    margin, honest = subject.worst_margin, subject.margin_with(term, derived.value)
    hides_failure = margin and honest is not None and honest < 0 <= margin.value
    if (flattery or 0) >= _ERROR_DB or (hides_failure and size >= _WARNING_DB):
        return "error"
    return "warning" if size >= _WARNING_DB else "note"


def _find(subject: Subject) -> Iterator[Finding]:
    for term in subject.terms:
        derived = term.alternative
        if (
            not derived
            or derived.value != derived.value
            or agrees(term)
            or not _is_comparable(subject, term, derived)
        ):
            continue
        flattery = subject.flattery(term, derived.value)
        # A formula outside its range proves nothing, so it earns only a note, and only if it is harsher.
        is_in_range = _is_in_range(subject, term, derived)
        if not is_in_range and (flattery or 0) < _LEAST_OUT_OF_RANGE_DB:
            continue
        message = f"{figure(term)} is stated, but its inputs give {figure(derived)}"
        message += "." if is_in_range else ", by a formula that is only a guide here."
        if flattery and abs(flattery) >= 0.01:
            message += f" The stated value makes the link look {rounded(abs(flattery), 'dB')} "
            message += "better." if flattery > 0 else "worse."
        cause = usual_cause(derived, term.typed, subject.what_if) if term.typed else ""
        yield STATED_DIFFERS.finding(
            _severity(subject, term, derived, flattery) if is_in_range else "note",
            term,
            f"{message} {cause}".strip(),
            "Remove the stated value, or correct the inputs. If it was measured, waive this.",
            [derived],
            corrected_to(term, derived),
        )


STATED_DIFFERS = Rule("stated-differs", "A stated term is not what its own inputs give.", _find)
