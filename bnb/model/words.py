"""Counts, shares and the user's own values, as messages show them."""

_LONGEST_QUOTE = 40  # keeps a message on one screen line or two, whatever the file holds


def percent(fraction: float) -> str:
    """Three significant digits, so that a small gap never reads as none."""
    return f"{100 * fraction:.3g}%" if fraction < 1 else f"{100 * fraction:.0f}%"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def part_name(part: int, parts: int) -> str:
    """Users count the parts from 1."""
    return f"V{part + 1}" if parts == 2 else f"part {part + 1}"


def range_in_words(least: float, most: float) -> str:
    return f"at most {most}" if not least else f"{most}" if least == most else f"{least} to {most}"


def quoted(value: object) -> str:
    text = " ".join((repr(str(value)) if isinstance(value, str) else repr(value)).splitlines())
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
