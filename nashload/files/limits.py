"""What a file may ask for. The limits on counts and on single numbers are the game's own."""

from collections.abc import Iterator
from contextlib import contextmanager

from nashload.game import NashloadError

MAX_BYTES = 2**30
MAX_TOML_BYTES = 2**24
MAX_EXPANSION = 100
ALWAYS_UNPACKED = 2**25
"""Real tables pack to a tenth or so. A file that grows far more is made of repeats, and past this size its
cells would take gigabytes."""

MAX_LINE = 2**25
MAX_ROWS = 20_000_000
MAX_COLUMNS = 16_384
SHEET_ROWS = 1_048_576
MAX_CELLS = 50_000_000
MAX_DEPTH = 100
MAX_DENOMINATOR_DIGITS = 10_000
MAX_SAVED_DIGITS = 50_000
"""Reducing a fraction takes quadratic time, which at this length is still a few milliseconds."""
MAX_WEIGHT_BYTES = 2**29
MAX_NUMBERED_NAMES = 2_000_000
"""Counts that add up to more leave the game without names, which would take far more room than it does."""


class PastLimit(NashloadError):
    """A file that may be sound, but asks for too much."""


def check_limit(label: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise PastLimit(f"{label} is past the limit of {limit:,} {what}")


def check_expansion(label: str, unpacked: int, packed: int) -> None:
    if unpacked > max(ALWAYS_UNPACKED, MAX_EXPANSION * packed):
        raise PastLimit(
            f"{label} unpacks to over {MAX_EXPANSION} times its size, which is past the limit above "
            f"{ALWAYS_UNPACKED:,} bytes. Give it as plain text, or give equal rows once with a count"
        )


def check_lines(text: str, label: str) -> None:
    """Refuse too many lines, or too long a one, before any is split into cells."""
    if len(text) > MAX_ROWS:
        check_limit(label, text.count("\n"), MAX_ROWS, "rows")
    start = 0
    while len(text) - start > MAX_LINE:
        if (end := text.rfind("\n", start, start + MAX_LINE + 1)) < 0:
            row = text.count("\n", 0, start) + 1
            raise PastLimit(f"{label}, row {row} is past the limit of {MAX_LINE:,} characters in a line")
        start = end + 1


@contextmanager
def within_memory(label: str) -> Iterator[None]:
    """Name the file if the memory runs out: one within the limits may still be too much for a machine."""
    try:
        yield
    except MemoryError:
        raise PastLimit(f"there is not enough memory to read {label}") from None
