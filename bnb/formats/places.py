"""The wording that errors and notes share."""

from collections.abc import Iterator
from contextlib import contextmanager

from bnb.errors import InputError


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
