"""Bytes to text: the one place that knows of encodings and line ends."""

import codecs
import re
from collections.abc import Callable

from nashload.files.atomic import PathLike
from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.limits import MAX_BYTES
from nashload.files.unpacking import label_of, read_bytes
from nashload.game import NashloadError
from nashload.game.errors import shown

_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_CODE_PAGES = ["cp1252", "cp1251", "cp932", "cp949", "gb18030"]
"""A table has too few words to tell more code pages apart."""

_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
_COLOUR = re.compile(r"\x1b\[[\d;]{0,40}m")  # left in what was copied from a terminal
_SAMPLE = 4096


def read_text(path: PathLike, limit: int = MAX_BYTES) -> str:
    """Return the text of a file that has no options and takes no notes."""
    return decode(read_bytes(path, limit), label_of(path), None, lambda note: None)


def decode(data: bytes, label: str, encoding: str | None, note: Callable[[str], None]) -> str:
    """Return the text, with "\\n" for each line end. A code page that had to be guessed gets a note."""
    text = _characters(data, label, encoding, note).lstrip("\ufeff").rstrip("\x1a\0")
    if len(_CONTROL.findall(text, 0, _SAMPLE)) > 4 and "<testsuite" not in text[:_SAMPLE]:
        raise NashloadError(f"{label} is not text, and not a binary format that is read (xlsx, Parquet)")
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _unfenced(text)
    if not text or text.isspace():
        raise NashloadError(f"{label} is empty")
    return text.replace("\0", " ") if "\0" in text else text  # fixed-width exports pad with NULs


def _characters(data: bytes, label: str, encoding: str | None, note: Callable[[str], None]) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        encoding = None
    if known := marked or encoding or _unmarked_utf16(data[:_SAMPLE]):
        return _strictly(data, label, known)
    try:
        return data.decode()
    except UnicodeDecodeError:
        declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _strictly(data, label, declared[1].decode())
    text, guess = _guessed(data)
    note(f"not UTF-8, so read as {guess}; if names look wrong, give {option('encoding')}")
    return text


def _strictly(data: bytes, label: str, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let halves of surrogate pairs through
    except UnicodeError as error:
        raise ChoiceNeeded(
            f"{label} is not valid {encoding} ({error}): see {option('encoding')}",
            encoding=["utf-8", *_CODE_PAGES],
        ) from error
    except (LookupError, ValueError) as error:
        raise NashloadError(f"{label}: unknown encoding {shown(encoding)}; try utf-8 or cp1252") from error
    return text


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _guessed(data: bytes) -> tuple[str, str]:
    """Decode what is not UTF-8. Digits and separators are the same in every code page; only names differ."""
    foreign = [line for line in data[: 2**24].splitlines() if not line.isascii()]
    sample = b"\n".join(foreign[:200])
    lenient = sample.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", lenient))
    if len(re.findall("[^\0-\x7f]", lenient)) > 2 * strays:
        return data.decode(errors="surrogateescape").translate(_WESTERN), "UTF-8 with some cp1252 bytes"
    code_page = _code_page(sample)
    return data.decode(code_page, "replace"), code_page


def _code_page(sample: bytes) -> str:
    # Accents come one or two at a time, which is too little for chardet. The bytes 82 and 83 start kana.
    if not re.search(rb"[\x80-\xff]{3}|[\x82\x83].[\x82\x83]", sample):
        return "cp1252"
    import chardet

    return codecs.lookup(chardet.detect(sample, include_encodings=_CODE_PAGES)["encoding"] or "cp1252").name


def _unfenced(text: str) -> str:
    """Blank the lines of a Markdown code fence around the whole text."""
    opening = re.match(r"\s*```[\w-]* *(?=\n)", text)
    if not opening or not text.rstrip().endswith("\n```"):
        return text
    return "\n" * opening[0].count("\n") + text[opening.end() : text.rindex("```")]
