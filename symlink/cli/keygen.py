"""symlink keygen."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from symlink.cli.options import JsonOption
from symlink.cli.output import print_json, say


def command(
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="Your name, as your signatures will show it.")
    ],
    stem: Annotated[
        Path, typer.Option("--output", "-o", metavar="STEM", help="Writes STEM.p12 and STEM.pem.")
    ],
    as_json: JsonOption = False,
) -> None:
    """Make a signing key, and the public certificate that others need to verify it.

    The passphrase comes from a prompt or from SYMLINK_PASSPHRASE. A key is never overwritten.

    Example: symlink keygen --name "Link analyst" -o analyst
    """
    from symlink.signing.certificates import fingerprint, holder
    from symlink.signing.keys import create_key

    new = create_key(name, stem)
    certificate = new.certificate
    expiry = f"{certificate.not_valid_after:%Y-%m-%d}"
    if as_json:
        print_json(
            {
                "name": holder(certificate),
                "key": str(new.key_path),
                "certificate": str(new.certificate_path),
                "fingerprint": fingerprint(certificate),
                "expires": expiry,
                "has_passphrase": new.encrypted,
            }
        )
        return
    say(f"Wrote {new.key_path}, the private key of {holder(certificate)}. Keep it to yourself.")
    if not new.encrypted:
        say("  It has no passphrase: anyone who can read the file can sign in your name.", "yellow")
    say(f"Wrote {new.certificate_path}, the public certificate. Give it to those who verify your signature.")
    say(f"  Valid until {expiry}")
    say(f"  SHA-256 {fingerprint(certificate)}")
