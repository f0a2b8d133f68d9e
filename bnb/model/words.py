"""Counts, shares and the user's own values, as messages show them."""

_LONGEST_QUOTE = 40  # keeps a message on one screen line or two, whatever the file holds


def percent(fraction: float) -> str:
    """Three significant digits, so that a small gap never reads as none."""
    return f"{100 * fraction:.3g}%" if fraction < 1 else f"{100 * fraction:.0f}%"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def quoted(value: object) -> str:
    text = " ".join((repr(str(value)) if isinstance(value, str) else repr(value)).splitlines())
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
