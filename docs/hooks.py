"""MkDocs hooks: the API page lists every export, and mathematics is rendered when the site is built."""

import html
import re
from importlib import import_module
from inspect import ismodule
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert

_MARK = "<!-- the exports of each package in the reference -->"
_REFERENCE = Path(__file__).with_name("reference.md").read_text(encoding="utf-8")
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_markdown(markdown: str, **context: Any) -> str:
    if _MARK not in markdown:
        return markdown
    packages = re.findall(r"^## `([\w.]+)`$", _REFERENCE, re.MULTILINE)
    return markdown.replace(_MARK, "\n\n".join(f"## `{name}`\n\n{_directives(name)}" for name in packages))


def _directives(name: str) -> str:
    package, top = import_module(name), import_module("nashload")
    own = [
        getattr(package, member) for member in package.__all__ if package is top or member not in top.__all__
    ]
    # A name that a second package also exports is shown once, in the package that holds its code.
    at_home = [value for value in own if not ismodule(value) and value.__module__.startswith(name)]
    return "\n\n".join(f"::: {value.__module__}.{value.__name__}" for value in at_home)


def on_page_content(content: str, **context: Any) -> str:
    """Browsers draw MathML themselves, so the site needs no script from elsewhere and works offline."""
    return _FORMULA.sub(
        lambda found: convert(html.unescape(found[2]), display="block" if found[1] == "div" else "inline"),
        content,
    )
