"""Weights and costs in the unit of the input, for people: "1 h 26 min" and not 5160.

A latency or a cost is in the unit of the weights, at speed 1. A weighted cost is in its square, so give None.
"""

from fractions import Fraction

from nashload.game.exact.numbers import short_text, to_float

# For each unit that we can convert: its multiples, ascending. Durations stop at hours, as bills do.
_MULTIPLES: dict[str, list[tuple[Fraction | int, str]]] = {
    "seconds": [(Fraction(1, 1000), "ms"), (1, "s"), (60, "min"), (3600, "h")],
    "bytes": [(1, "B"), (10**3, "kB"), (10**6, "MB"), (10**9, "GB"), (10**12, "TB"), (10**15, "PB")],
}


def axis_unit(largest: Fraction | float, unit: str | None) -> tuple[float, str | None]:
    """Return what to divide by, and the name of the result, so that values up to `largest` read well."""
    if unit not in _MULTIPLES:
        return 1.0, unit
    size, name = _multiple(largest / 2, unit)  # An axis should span at least two of its unit.
    return float(size), name


def quantity(value: Fraction | float, unit: str | None) -> str:
    """Write a rounded amount: "1 h 26 min", "16,250 h", "3.2 GB", or the number with any other unit."""
    if unit not in _MULTIPLES or not 0 < to_float(value) < 1e18:
        return f"{short_text(value)} {unit}" if unit else short_text(value)
    if unit == "seconds" and 60 <= round(value) < 100 * 3600:
        minutes, seconds = divmod(round(value), 60)
        hours, rest = divmod(round(value / 60), 60)
        parts = [(minutes, "min"), (seconds, "s")] if minutes < 60 else [(hours, "h"), (rest, "min")]
        return " ".join(f"{count} {name}" for count, name in parts if count)
    size, name = _multiple(value, unit)
    number = to_float(value / size)
    return f"{number:,.0f} {name}" if number >= 100 else f"{number:.3g} {name}"


def _multiple(value: Fraction | float, unit: str) -> tuple[Fraction | int, str]:
    multiples = _MULTIPLES[unit]
    return max((multiple for multiple in multiples if multiple[0] <= value), default=multiples[0])
