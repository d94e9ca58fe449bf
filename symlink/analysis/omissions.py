"""The usual losses that a link does not count."""

from __future__ import annotations

from dataclasses import dataclass

from symlink.analysis.loss_names import POLARIZATION, RAIN, RECEIVE, TRANSMIT, loss_names, says
from symlink.budget import Budget
from symlink.model.link import Link


@dataclass(frozen=True)
class _UsualLoss:
    title: str
    terms: tuple[str, ...]  # any of these counts it
    word: str  # as does a named loss with this word
    without: str = ""  # unless its name also has this one
    needs: str = ""  # or lacks this one
    crosses_air: bool = False


_ITU = "path.propagation.total"
_LINE, _POINTING = r"feed\w*|lines?", r"(mis|de)?point\w*"
_USUAL = (
    _UsualLoss("transmit line", ("transmitter.line_loss",), _LINE, needs=TRANSMIT),
    _UsualLoss("transmit pointing", ("transmitter.antenna.pointing_loss",), _POINTING, without=RECEIVE),
    _UsualLoss(
        "atmospheric gases", ("path.atmosphere_loss", _ITU), r"(atmos|gas|tropo)\w*", crosses_air=True
    ),
    _UsualLoss("ionosphere", ("path.ionosphere_loss",), r"iono\w*", crosses_air=True),
    _UsualLoss("rain", ("path.rain.attenuation", _ITU), f"{RAIN}|weather", crosses_air=True),
    _UsualLoss("polarization", ("path.polarization_loss",), POLARIZATION),
    _UsualLoss("receive pointing", ("receiver.antenna.pointing_loss",), _POINTING, without=TRANSMIT),
    _UsualLoss("receive line", ("receiver.line_loss",), _LINE, without=TRANSMIT),
)
_IMPLEMENTATION = _UsualLoss("implementation", ("signal.implementation_loss",), r"implement\w*")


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
    named = [name for name in loss_names(link) if says(name, usual.word)]
    if usual.without:
        named = [name for name in named if not says(name, usual.without)]
    if usual.needs:
        named = [name for name in named if says(name, usual.needs)]
    return bool(named) or any(f"{link.name}.{path}" in budget for path in usual.terms)
