"""Processes that do some of our work ahead of us, and that we can do without.

An assistant writes to a pipe as it goes. That tells us that it is not stuck, and tells it when we
have ended, in whatever way. It has no thread that waits on stdin: on Windows, that can deadlock
the loading of a native library (NumPy's bug 24290).
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from subprocess import DEVNULL, PIPE, TimeoutExpired

SILENCE_SECONDS = 10.0
"""An assistant that is silent for so long is given up. A compiler's pass takes far less."""
DYING_SECONDS = 1.0
"""A process that hangs in the operating system may outlive even a kill."""


class Assistant:
    def __init__(self, code: str) -> None:
        """Start it on some Python code, which finds the modules that we do."""
        self._process = subprocess.Popen(
            [sys.executable, "-Pc", code],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=DEVNULL,
            stdout=PIPE,
            stderr=DEVNULL,
            bufsize=0,
        )
        self._last_heard = time.monotonic()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def is_working(self) -> bool:
        silence = time.monotonic() - self._last_heard
        return self._process.poll() is None and silence < SILENCE_SECONDS

    def dismiss(self) -> None:
        self._process.kill()
        with suppress(TimeoutExpired):
            self._process.wait(DYING_SECONDS)

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            while pipe.read(1024):
                self._last_heard = time.monotonic()


def report_progress() -> None:
    """For an assistant to call often. It ends the process if no one is listening any more."""
    try:
        os.write(1, b".")
    except OSError:
        os._exit(1)
