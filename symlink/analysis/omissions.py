"""The usual losses that a link does not count."""

from __future__ import annotations

from dataclasses import dataclass

from symlink.budget import Budget
from symlink.model.link import Link


@dataclass(frozen=True)
class _UsualLoss:
    title: str
    terms: tuple[str, ...]  # any of these counts it
    words: tuple[str, ...] = ()  # as does a named loss that holds one of these
    crosses_air: bool = False


_ITU = "path.propagation.total"
_USUAL = (
    _UsualLoss("transmit line", ("transmitter.line_loss",)),
    _UsualLoss("transmit pointing", ("transmitter.antenna.pointing_loss",), ("point",)),
    _UsualLoss("atmospheric gases", ("path.atmosphere_loss", _ITU), ("atmos", "gas", "tropo"), True),
    _UsualLoss("ionosphere", ("path.ionosphere_loss",), ("iono",), True),
    _UsualLoss("rain", ("path.rain.attenuation", _ITU), ("rain", "weather"), True),
    _UsualLoss("polarization", ("path.polarization_loss",), ("polar",)),
    _UsualLoss("receive pointing", ("receiver.antenna.pointing_loss",), ("point",)),
    _UsualLoss("receive line", ("receiver.line_loss",), ("feed", "line")),
)
_IMPLEMENTATION = _UsualLoss("implementation", ("signal.implementation_loss",), ("implement",))


def losses_not_counted(budget: Budget, link: str) -> list[str]:
    """A loss may still lie within a stated term, such as the EIRP: the spec does not show it."""
    has_path = any(f"{link}.{path}" in budget for path in ("path.isotropic_level", "cn0"))
    losses = [*_USUAL] if has_path and not budget.links[link].hops else []
    if f"{link}.ebn0" in budget:
        losses.append(_IMPLEMENTATION)
    return [usual.title for usual in losses if not _is_counted(budget, budget.links[link], usual)]


def _is_counted(budget: Budget, link: Link, usual: _UsualLoss) -> bool:
    if usual.crosses_air and link.settings.get("direction") == "cross":
        return True
    named = [
        name.lower()
        for section in ("path.losses", "receiver.losses")
        for name in link.children.get(section, ())
    ]
    has_term = any(f"{link.name}.{path}" in budget for path in usual.terms)
    return has_term or any(word in name for name in named for word in usual.words)
