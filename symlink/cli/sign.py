"""symlink sign."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from symlink.cli.options import ANSWER_IS_NO, JsonOption
from symlink.cli.output import print_error, print_json, say
from symlink.errors import InputError, Location, listing
from symlink.storage import write_whole

DocumentArgument = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="A PDF or HTML file that symlink build wrote.", show_default=False),
]
RoleOption = Annotated[
    str | None,
    typer.Option(
        "--role", metavar="ROLE", help="The role to sign for. Default: the one that names you, or the next."
    ),
]
AcceptFindingsOption = Annotated[
    bool, typer.Option("--accept-findings", help="Sign in spite of audit errors or an unmet requirement.")
]
TimestampOption = Annotated[
    str | None, typer.Option("--timestamp", metavar="URL", help="Have this RFC 3161 server attest the time.")
]


def command(
    file: DocumentArgument,
    key_path: Annotated[
        Path, typer.Option("--key", metavar="KEY", help="Your private key, as PKCS#12 (.p12, .pfx) or PEM.")
    ],
    role: RoleOption = None,
    certificates: Annotated[
        list[Path] | None,
        typer.Option("--cert", metavar="CERT", help="A certificate that the key's file lacks. Repeats."),
    ] = None,
    accept_findings: AcceptFindingsOption = False,
    timestamp_url: TimestampOption = None,
    as_json: JsonOption = False,
) -> None:
    """Approve a built document. A PDF is signed in place; for HTML the signatures go in FILE.p7s.

    Earlier signatures stay valid. The passphrase comes from a prompt or from SYMLINK_PASSPHRASE.

    Example: symlink sign build/mission.pdf --key analyst.p12 --role "Communications engineer"
    """
    from symlink.exchange.record import parse_record
    from symlink.signing.document import Document, ObjectionsError, sign_document
    from symlink.signing.keys import load_key

    document = Document.read(file)
    record = parse_record(document.content, str(file))
    key = load_key(key_path, certificates or ())
    try:
        signing = sign_document(
            document, record, key, role=role, accept_findings=accept_findings, timestamp_url=timestamp_url
        )
        # Typing a passphrase takes long enough for a colleague to sign the same shared file.
        if Document.read(file) != document:
            raise InputError("the file changed meanwhile, so nothing was signed.", "Run the command again.")
    except ObjectionsError as error:
        print_error(str(error))
        if as_json:
            print_json({"signed": False, "objections": list(error.objections)})
        raise typer.Exit(ANSWER_IS_NO) from None
    except InputError as error:
        raise error.at(location=Location(str(file))) from None
    target, content = signing.output(file)
    write_whole(target.resolve(), content)  # through a link, not over it

    roles = [slot.role for slot in signing.slots]
    if as_json:
        print_json(
            {
                "signed": True,
                "file": str(target),
                "signer": key.name,
                "roles": roles,
                "missing_roles": list(signing.still_open),
                "objections": list(record.objections),
            }
        )
        return
    capacity = f" as {listing(roles, 'and')}" + (f" ({signing.why})" if signing.why else "")
    say(f"{key.name} signed {file}{capacity if record.roles or role else ''}.", "green")
    if target != file:
        say(f"The signatures are in {target}. Keep the two files together.")
    for objection in record.objections:
        say(f"Accepted: {objection}", "yellow")
    if signing.still_open:
        say(f"Still to sign: {listing(signing.still_open, 'and')}.")
    elif record.roles:
        say("Every role has signed.")
