"""A sound X-band link to spoil, and short ways to ask what the audit made of it."""

from functools import cache

from examples import budget_of

from symlink.audit.review import audit
from symlink.budget import Budget

# Worked by hand: path loss 176.745 dB, dish gain 47.829 dBi, C/N0 83.923 dBHz, margin 8.923 dB.
SOUND = """\
links:
  link:
    direction: down
    frequency: 8.2 GHz
    geometry: {range: 2000 km}
    transmitter: {power: 10 W, antenna: {gain: 6 dBi}}
    path: {losses: {radome: 10 dB}}
    receiver:
      antenna: {diameter: 3.7 m, efficiency: 60 %}
      system_temperature: 150 K
    signal: {data_rate: 10 Mbit/s, required_ebn0: 4 dB, implementation_loss: 1 dB}
"""
SOUND_MARGIN = 8.923


@cache
def _sound():
    return budget_of(SOUND)


def spoiled(changes):
    """The audit of the sound link with some of its paths changed."""
    changed = _sound().with_values({f"link.{path}": value for path, value in changes.items()})
    return audit(Budget(changed.spec))  # as if the spec were written so, and not changed by --set


def with_sections(text):
    return audit(budget_of(SOUND + text))


def alarms(review):
    return [(each.rule, each.severity, each.term) for each in review.findings if each.is_alarm]


def only_alarm(review):
    (finding,) = (each for each in review.findings if each.is_alarm)
    return finding


def corrected(finding_or_review, margin="link.margin"):
    return next(each.corrected for each in finding_or_review.margins if each.term == margin)
