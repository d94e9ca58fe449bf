"""HTML to PDF/A, through WeasyPrint. Nothing is fetched, and the same page gives the same bytes."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import platform
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from symlink.errors import InputError
from symlink.report.fonts import FACES, SCHEME

_APT = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
_LINUX_COMMANDS = {
    "debian": _APT,
    "ubuntu": _APT,
    "fedora": "sudo dnf install pango",
    "rhel": "sudo dnf install pango",
    "arch": "sudo pacman -S pango",
    "alpine": "sudo apk add pango harfbuzz-subset",
    "suse": "sudo zypper install libpango-1_0-0 libharfbuzz-subset0",
}


class PangoMissingError(InputError):
    """No PDF can be made on this machine; HTML still can."""


def install_advice() -> str:
    if sys.platform == "darwin":
        return "Run: brew install pango"
    if sys.platform == "win32":
        return "Run: winget install MSYS2.MSYS2, then in the MSYS2 shell: pacman -S mingw-w64-x86_64-pango"
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    kin = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    return "Run: " + next((_LINUX_COMMANDS[name] for name in kin if name in _LINUX_COMMANDS), _APT)


def require_pango() -> None:
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import weasyprint  # noqa: F401
    except OSError:
        raise PangoMissingError(
            "a PDF needs the Pango library, which is not installed.", install_advice()
        ) from None


def lay_out(html: str) -> Any:
    """WeasyPrint's document: its pages and their boxes."""
    require_pango()
    from weasyprint import HTML

    with _rendering():
        return HTML(string=html, url_fetcher=_fetcher()).render()


def write_pdf(document: Any, **options: Any) -> bytes:
    with _rendering():
        return bytes(document.write_pdf(pdf_variant="pdf/a-3b", **options))


def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    fonts = {f"{SCHEME}{face.file}": face for face in FACES}

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return URLFetcherResponse(url, fonts[url].path.read_bytes(), {"Content-Type": "font/ttf"})
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols={"data"}, fail_on_errors=True)


@contextlib.contextmanager
def _rendering() -> Iterator[None]:
    """Fixes the date that fonts are stamped with, and spares layout the collector's passes over its boxes."""
    from weasyprint.urls import FatalURLFetchingError

    epoch, thresholds = os.environ.get("SOURCE_DATE_EPOCH"), gc.get_threshold()
    os.environ["SOURCE_DATE_EPOCH"] = "946684800"
    gc.set_threshold(50_000, 50, 1000)
    try:
        yield
    except FatalURLFetchingError as error:
        address = str(error).removeprefix("Error fetching ")[:200]
        raise InputError(
            f"a template or a picture refers to {address}, and a document fetches nothing.",
            'Put the file in the templates folder and write {{ asset("NAME") }}, or embed it in the picture.',
        ) from None
    finally:
        gc.set_threshold(*thresholds)
        if epoch is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = epoch
