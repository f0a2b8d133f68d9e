"""The two streams and the exit status. Results go to stdout, all else to stderr."""

import errno
import os
import sys
from enum import IntEnum
from typing import TextIO


class Exit(IntEnum):
    RESULT = 0
    REFUTED = 1
    """The problem is infeasible, or the proof is rejected."""
    BAD_INPUT = 2
    UNSOUND = 3
    INTERRUPTED = 130


def say(text: str) -> None:
    _write(sys.stdout, text)


def mention(text: str) -> None:
    _write(sys.stderr, text)


def complain(text: str) -> None:
    mention(f"solve-exact: {text}")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # it was closed before we started
        return
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except OSError as error:
        with open(os.devnull, "w") as nowhere:  # or the flush at exit would fail again
            os.dup2(nowhere.fileno(), stream.fileno())
        # A reader may leave, as `head` does. The run goes on: it may have files to write.
        if stream is sys.stdout and not _is_closed_pipe(error):
            raise OSError(f"cannot write the result: {error.strerror}") from None


def _is_closed_pipe(error: OSError) -> bool:
    return error.errno == errno.EPIPE or (sys.platform, error.errno) == ("win32", errno.EINVAL)
