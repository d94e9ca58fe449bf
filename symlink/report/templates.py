"""The shipped templates, and a user's folder laid over them."""

from __future__ import annotations

import os
import re
import traceback
from collections.abc import Callable, Container, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import (
    BaseLoader,
    Environment,
    StrictUndefined,
    TemplateNotFound,
    TemplateSyntaxError,
    nodes,
    pass_context,
)
from jinja2.runtime import Context
from markupsafe import Markup

from symlink.engine.term import Term
from symlink.errors import InputError, Location, did_you_mean, listing
from symlink.report import text
from symlink.report.part import Built
from symlink.report.pictures import data_address
from symlink.report.sandbox import Sandbox
from symlink.spec.decoding import decode
from symlink.spec.sources import Sources
from symlink.storage import shipped_folder

_DOCUMENT, _STYLE = "document.html", "style.css"
_HOUSE = "house:"  # marks the name of a template of the user's
_PREAMBLE = '{% extends "symlink/document.html" %}{% import "symlink/macros.html" as m %}'


def shipped_text(name: str) -> str:
    return (shipped_folder("report_templates") / name).read_text(encoding="utf-8")


def shipped_styles(medium: str) -> str:
    """``medium`` is screen or paper. Comments are for those who edit the files."""
    folder = shipped_folder("report_templates")
    names = ["styles/text.css", "styles/tables.css", "styles/equations.css", "styles/front.css"]
    names += sorted(path.relative_to(folder).as_posix() for path in folder.glob("parts/*.css"))
    styles = "".join(map(shipped_text, [*names, f"styles/{medium}.css"]))
    return re.sub(r"/\*.*?\*/\s*", "", styles, flags=re.DOTALL)


class Templates:
    """A user's folder holds ``document.html``, with blocks that replace ours, or ``style.css``, or both."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        if folder is None:
            self.environment = _shipped_environment()
            return
        if not any((folder / name).is_file() for name in (_DOCUMENT, _STYLE)):
            cause = (
                f"it holds neither {_DOCUMENT} nor {_STYLE}."
                if folder.is_dir()
                else "there is no such folder."
            )
            fix = f"Put blocks in {folder / _DOCUMENT}, or CSS in {folder / _STYLE}."
            raise InputError(cause, fix).at(location=Location(str(folder)))
        self.environment = _environment(folder)
        self.environment.globals["asset"] = lambda name: _asset(folder, name)

    def house_style(self, data: Mapping[str, Any]) -> Markup:
        has_style = self.folder is not None and (self.folder / _STYLE).is_file()
        return Markup(self._rendered(_HOUSE + _STYLE, data).replace("</", "<\\/") if has_style else "")

    def page(self, name: str, data: Mapping[str, Any]) -> str:
        is_overridden = self.folder is not None and name == _DOCUMENT and (self.folder / name).is_file()
        return self._rendered(_HOUSE + name if is_overridden else name, data)

    def _rendered(self, name: str, data: Mapping[str, Any]) -> str:
        try:
            template = self.environment.get_template(name)
            if name == _HOUSE + _DOCUMENT:
                self._check_blocks()
            return template.render(data)
        except Exception as error:  # whatever a user's template does wrong is bad input
            location = self._place_of(error)
            if isinstance(error, InputError):
                raise error.at(location=location) from None
            if location is None:
                raise
            raise InputError(_cause(error), "docs/document.md lists what a template may use.").at(
                location=location
            ) from None

    def _place_of(self, error: Exception) -> Location | None:
        """The last line of the user's that ran."""
        frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        if isinstance(error, TemplateSyntaxError):
            frames.append((error.filename or "", error.lineno))
        own = [Location(file.removeprefix(_HOUSE), line) for file, line in frames if file.startswith(_HOUSE)]
        return own[-1] if own else None

    def _check_blocks(self) -> None:
        """Jinja would drop a misspelt block, or text outside any block, without a word."""
        assert self.folder and self.environment.loader
        known = [
            name for name in self.environment.get_template(_DOCUMENT).blocks if name not in ("front", "main")
        ]
        source = self.environment.loader.get_source(self.environment, _HOUSE + _DOCUMENT)[0]
        for node in self.environment.parse(source).body:
            place = Location(str(self.folder / _DOCUMENT), node.lineno)
            if isinstance(node, nodes.Block) and node.name not in known:
                fix = did_you_mean(node.name, known) or f"The blocks are {listing(known, 'and')}."
                raise InputError(f"the document has no block named {node.name}.", fix).at(location=place)
            if isinstance(node, nodes.Output) and any(
                getattr(each, "data", "x").strip() for each in node.nodes
            ):
                fix = "Put it between {% block NAME %} and {% endblock %}."
                raise InputError("text outside a block would not be printed.", fix).at(location=place)


def _cause(error: Exception) -> str:
    if isinstance(error, TemplateNotFound):
        return f"there is no template {str(error.name).removeprefix(_HOUSE)}."
    if isinstance(error, RecursionError):
        return "the template includes itself."
    message = re.sub(r"^<.*> is not safely callable", "a template cannot call this", str(error))
    return message.rstrip(".") + "."


def _read_within(folder: Path, name: str) -> bytes:
    path = folder / name
    if not Path(os.path.realpath(path)).is_relative_to(folder.resolve()):
        raise InputError(f"{name} lies outside the templates folder.", "Copy it into that folder.")
    return Sources.on_disk(path).read(path.name)


def _asset(folder: Path, name: str) -> str:
    return data_address(_read_within(folder, name))


class _Loader(BaseLoader):
    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        if self.folder is not None and template.startswith(_HOUSE):
            name = template.removeprefix(_HOUSE)
            source = decode(_read_within(self.folder, name))
            preamble = _PREAMBLE if name == _DOCUMENT and not re.search(r"{%-?\s*extends", source) else ""
            return preamble + source, f"{_HOUSE}{self.folder / name}", lambda: True
        path = shipped_folder("report_templates") / template
        if not re.fullmatch(r"(\w+/)*[\w-]+\.\w+", template) or not path.is_file():
            raise TemplateNotFound(template)
        return shipped_text(template), str(path), lambda: True


class _Environment(Sandbox):
    def join_path(self, template: str, parent: str) -> str:
        """A user's template names its own files plainly, and ours as ``symlink/NAME``."""
        if parent.startswith(_HOUSE) and not template.startswith("symlink/"):
            return _HOUSE + template
        return template.removeprefix("symlink/")


@cache
def _shipped_environment() -> Environment:
    return _environment(None)


def _environment(folder: Path | None) -> Environment:
    environment = _Environment(
        loader=_Loader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    del environment.globals["lipsum"], environment.filters["random"]  # the same spec gives the same bytes
    environment.globals.update(
        quantity=text.quantity,
        number=text.number,
        unit=text.unit,
        unit_name=text.unit_name,
        render_part=_render_part,
    )
    environment.filters.update(
        value=_value,
        symbol=lambda term: text.symbol_html(term if isinstance(term, str) else term.symbol),
        titled=_titled,
        term_link=_term_link,
        rich=text.rich,
        href=text.href,
        link_title=text.link_title,
        capitalized=lambda words: words[:1].upper() + words[1:],
        breakable=text.breakable,
    )
    return environment


@pass_context
def _render_part(context: Context, part: Built) -> Markup:
    common = {key: context.get(key) for key in ("document", "terms", "links", "medium")}
    return Markup(context.environment.get_template(part.template).render({**common, **part.data}))


def _value(term: Term, unit: str | None = None) -> str:
    return text.quantity(term.value, term.unit) if unit is None else text.quantity_in(term.to(unit), unit)


def _linked(context: Context, name: str, label: Markup) -> Markup:
    anchors: Container[str] = context.get("terms", ())
    return Markup('<a href="{}">{}</a>').format(text.href(name), label) if name in anchors else label


@pass_context
def _titled(context: Context, term: Term) -> Markup:
    return _linked(context, term.name, text.rich(term.title))


@pass_context
def _term_link(context: Context, name: str) -> Markup:
    return _linked(context, name, Markup("<code>{}</code>").format(text.breakable(name)))
