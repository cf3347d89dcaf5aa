"""Format numbers, percentages and lengths of time for people to read."""

import math

SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3_600,
    "day": 86_400,
    "week": 604_800,
    "month": 2_629_800,
    "year": 31_557_600,
}


def unit_for(seconds: float) -> str:
    """Choose the largest unit of time that is not much longer than a span."""
    return next((unit for unit in reversed(SECONDS) if SECONDS[unit] <= 1.15 * seconds), "second")


def format_duration(amount: float, unit: str) -> str:
    """Write a length of time with its unit, such as "3 weeks"."""
    number = f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"
    return f"1 {unit}" if number == "1" else f"{number} {unit}s"


def time_as_text(amount: float) -> str:
    """Format a number of days or other units, without the rounding noise that a step of 0.04 days leaves."""
    return f"{amount:,.10g}"


def percent(share: float, decimals: int = 0) -> str:
    """Format a share as a percentage, with more digits where it would pass for none or all."""
    distance = min(share, 1 - share)
    if distance < 5e-7:
        return f"{share:.0%}"
    if share >= 0.9995:
        return ">99.9%"
    needed = 0 if distance >= 0.0095 else min(math.ceil(-math.log10(distance) - 1e-9) - 2, 1 if share > 0.5 else 4)
    return f"{share:.{max(decimals, needed)}%}"


def roughly(count: float) -> str:
    """Format an estimated count to two significant digits, such as "3.2 million"."""
    rounded = float(f"{count:.2g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if rounded >= size:
            return f"{rounded / size:g} {word}"
    return f"{rounded:,.0f}"


def three_digits(value: float) -> str:
    """Format a number to three significant digits, or as a whole number from 100 up to a billion."""
    if math.isinf(value):
        return "∞"
    return f"{value:,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"


def ratio(r0: float) -> str:
    """Format a reproduction number."""
    return "∞" if math.isinf(r0) else f"{r0:.2f}" if r0 < 1000 else f"{r0:.3g}"
