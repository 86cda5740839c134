"""TOML to plain values, with decimals kept exact."""

import os
import re
import tomllib
from decimal import Decimal
from typing import Any

from nashload.files.decoding import read_text
from nashload.files.formats.json_text import check_depth
from nashload.files.limits import MAX_DEPTH, MAX_TOML_BYTES, check_limit
from nashload.files.unpacking import label_of
from nashload.game import NashloadError
from nashload.game.exact.numbers import MAX_DIGITS, exact

_KEY_PART = r"""[ \t]*(?:[\w-]+|"(?:[^"\\\n]|\\.){0,200}"|'[^'\n]{0,200}')[ \t]*\."""
_DEEP_KEY = re.compile(rf"\.(?:{_KEY_PART}){{{MAX_DEPTH}}}")  # tomllib takes quadratic time over these


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a TOML file in any usual encoding. A number with a point or an exponent is a `Decimal`."""
    return parse_toml(read_text(path, MAX_TOML_BYTES), label_of(path))


def parse_toml(text: str, label: str) -> dict[str, Any]:
    def decimal(written: str) -> Decimal:
        if not written.endswith(("inf", "nan")):
            exact(written.replace("_", ""), f"a number in {label}")
        return Decimal(written)

    check_limit(label, len(text), MAX_TOML_BYTES, "bytes of TOML")
    too_deep = f"{label} is past the limit of {MAX_DEPTH} levels of nesting"
    too_long = f"{label} has a number longer than the limit of {MAX_DIGITS} digits"
    if _DEEP_KEY.search(text):
        raise NashloadError(too_deep)
    if re.search(rf"\b0[xob]\w{{{MAX_DIGITS}}}", text):
        raise NashloadError(too_long)
    try:
        document = tomllib.loads(text, parse_float=decimal)
    except tomllib.TOMLDecodeError as error:
        raise NashloadError(f"{label} is not valid TOML: {error}") from error
    except RecursionError:
        raise NashloadError(too_deep) from None
    except NashloadError:
        raise
    except ValueError as error:
        raise NashloadError(too_long) from error
    check_depth([document], label)
    return document
