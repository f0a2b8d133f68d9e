"""The wording that errors and notes share."""

from collections.abc import Iterator
from contextlib import contextmanager

from bnb.errors import InputError

_LONGEST_QUOTE = 40  # keeps a message on one screen line or two, whatever the file holds


def at(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}")


@contextmanager
def inside(name: str) -> Iterator[None]:
    """Put the name of a file or argument before any input error raised in the block."""
    try:
        yield
    except InputError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise InputError(f"{name}{joint}{error}") from None


def quoted(value: object) -> str:
    text = " ".join((repr(str(value)) if isinstance(value, str) else repr(value)).splitlines())
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
