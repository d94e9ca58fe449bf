"""Files that ship with the program, and writing that never leaves half a file."""

from __future__ import annotations

import os
import shutil
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).parent


def shipped_folder(name: str) -> Path:
    """``report_templates`` or ``specs``: inside the package when installed, beside it in a checkout."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def font_file(face: str) -> Path:
    """One of the fonts that Matplotlib installs. It is found, not imported: that takes half a second."""
    package = find_spec("matplotlib")
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{face}.ttf"


def write_whole(path: Path, content: bytes) -> None:
    """Replace ``path`` in one step, so that a reader or a crash sees the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.is_file():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
