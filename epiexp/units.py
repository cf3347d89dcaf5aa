"""Units of time."""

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
    """The largest unit that is not much longer than a span."""
    return next((unit for unit in reversed(SECONDS) if SECONDS[unit] <= 1.15 * seconds), "second")


def span(amount: float, unit: str) -> str:
    """A length of time in words."""
    number = f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"
    return f"{number} {unit}{'s' * (number != '1')}"
