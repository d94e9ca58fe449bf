"""symlink verify."""

from __future__ import annotations

from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symlink.cli.options import ANSWER_IS_NO, JsonOption
from symlink.cli.output import print_json, say
from symlink.cli.sign import DocumentArgument
from symlink.errors import InputError, listing
from symlink.signing.roles import DEFAULT_ROLE
from symlink.version import __version__

if TYPE_CHECKING:
    from symlink.exchange.record import Record
    from symlink.signing.recompute import Difference, Recomputation
    from symlink.signing.signature import Signature
    from symlink.signing.verification import Verification


def command(
    file: DocumentArgument,
    more_trusted: Annotated[list[Path] | None, typer.Argument(metavar="[CERT]...", hidden=True)] = None,
    trusted: Annotated[
        list[Path] | None,
        typer.Option(
            "--trust", metavar="CERT...", help="Certificates of signers, or of their authority. Repeats."
        ),
    ] = None,
    spec: Annotated[
        Path | None,
        typer.Option("--spec", metavar="SPEC", help="Also check that the document matches this spec today."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Check who signed a document and that nothing changed, then recompute every figure from its spec.

    Exits with 0 only if every role has a trusted signature and all of that holds.

    Example: symlink verify build/mission.pdf --trust analyst.pem --trust manager.pem
    """
    from symlink.signing.certificates import read_certificates
    from symlink.signing.verification import verify

    # The shell turns --trust team/*.pem into one option and further arguments.
    if more_trusted and not trusted:
        raise InputError("verify takes one document.", "Put --trust before a certificate.")
    found = verify(file, read_certificates([*(trusted or ()), *(more_trusted or ())]), spec)
    if as_json:
        print_json(found.as_json())
    else:
        _report(found)
    if not found.verified:
        raise typer.Exit(ANSWER_IS_NO)


def _report(found: Verification) -> None:
    say("Signatures", "bold")
    _report_signatures(found)
    say("Figures", "bold")
    _report_figures(found.figures, found.record)
    if found.record and found.record.objections:
        is_accepted = found.signatures.each and not found.demonstration
        say("Open findings" + (", which the signers accepted" if is_accepted else ""), "bold")
        for objection in found.record.objections:
            say(f"  {objection}", "yellow")
    if currency := found.currency:
        say("Today's spec", "bold")
        for change in currency.changes:
            say(f"  {change} since the document was built.", "red")
        if currency.changes:
            say(f"  To see what that does: symlink diff {found.path} {currency.spec}")
        else:
            say(f"  The document matches {currency.spec}.")
    say()
    if not found.verified:
        say(f"{found.path} is NOT verified: {'; '.join(found.failures)}.", "red")
    elif found.demonstration:
        say(f"{found.path} is verified as a DEMONSTRATION only: its signature approves nothing.", "yellow")
    else:
        say(f"{found.path} is verified.", "green")


def _report_signatures(found: Verification) -> None:
    signatures = found.signatures
    for signature in signatures.each:
        _report_signature(signature, found.named_instead(signature))
    if signatures.intact:
        for role in found.missing_roles:
            say(f"  {role}: not signed.", "red")
    for change in signatures.changes:
        say(f"  {change[0].upper()}{change[1:]}.", "red")
    if signatures.intact and signatures.each:
        say("  Nothing has changed since the document was signed.")
    elif signatures.intact:
        beside = "" if found.is_pdf else f": there is no {found.path.name}.p7s beside it"
        say(f"  The document has no signature{beside}.", "red")


def _report_signature(signature: Signature, named_instead: str) -> None:
    when = f" on {_moment(signature.claimed_time)}" if signature.claimed_time else ""
    verb = "Signed" if signature.role == DEFAULT_ROLE else f"{signature.role}: signed"
    head = f"  {verb} by {signature.signer}{when}"
    if signature.damage:
        say(f"{head}. NOT valid: {signature.damage}.", "red")
    elif signature.distrust:
        say(f"{head}. NOT trusted: {signature.distrust}.", "red")
        say(f"    Certificate SHA-256 {signature.fingerprint}")
    else:
        say(f"{head}. Trusted.")
    if signature.demonstration:
        say("    This is a throw-away demonstration key. It approves nothing.", "yellow")
    if named_instead:
        say(f"    The document names {named_instead} for this role.", "yellow")
    if stamp := signature.timestamp:
        standing = "trusted" if stamp.trusted else "not trusted, so the time is not relied on"
        say(f"    Timestamped {_moment(stamp.time)} by {stamp.authority} ({standing}).")


def _moment(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def _report_figures(figures: Recomputation, record: Record | None) -> None:
    from symlink.model.itu_library import INSTALL_ADVICE

    if figures.fault or record is None:
        say("  No figure could be recomputed:", "red")
        for line in figures.fault.splitlines():
            say(f"    {line}")
    else:
        count = len(figures.differences)
        outcome = f"{count} {'difference' if count == 1 else 'differences'}:" if count else "all agree."
        say(f"  Recomputed {figures.count:,} figures from the embedded {record.spec_name}: {outcome}")
    for difference in figures.differences:
        say(f"    {_difference_text(difference)}", "red")
    if figures.not_recomputed:
        say("  These need the itu extra, and were taken as the document gives them:", "red")
        for name in figures.not_recomputed:
            say(f"    {name}")
        say(f"  {INSTALL_ADVICE}")
    if figures.new_findings:
        say("  Today's audit also finds what the document does not record:", "yellow")
        for finding in figures.new_findings:
            parts = (finding["severity"], finding["term"], finding["message"])
            say(f"    {': '.join(filter(None, parts))} [{finding['rule']}]")
    if record is None:
        return
    options = [f"--case {record.case}"] if record.case else []
    options += [f'--set "{name}={value}"' for name, value in record.overrides.items()]
    if options:
        say(f"  It was built with {listing(options, 'and')}.", "yellow")
    if record.program_version != __version__:
        say(f"  It was built by symlink {record.program_version}; this is {__version__}.")


def _difference_text(difference: Difference) -> str:
    def text(value: Any) -> str:
        if value is None:
            return "none"
        return f"{value:.10g} {difference.unit}".strip() if isinstance(value, float | int) else str(value)

    case = f" in case {difference.case}" if difference.case else ""
    return (
        f"{difference.name}{case}: the document has {text(difference.recorded)},"
        f" but its spec gives {text(difference.recomputed)}"
    )
