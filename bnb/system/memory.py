"""How much memory this process may use before the system ends it."""

import os
import sys
from contextlib import suppress
from pathlib import Path

CONTROL_GROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def usable_memory() -> int | None:
    """In bytes: the least of the machine's memory and of any container's or job's cap."""
    caps = []
    with suppress(AttributeError, ValueError, OSError):
        caps.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _cap_files():
        with suppress(OSError, ValueError):  # a group without a cap says "max"
            caps.append(int(path.read_text()))
    return min((cap for cap in caps if cap > 0), default=None)


def peak_memory() -> int:
    """In bytes: the most that the process has held, or 0 if the system does not say."""
    if sys.platform == "win32":
        return 0
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 2**10


def _cap_files() -> list[Path]:
    """Of the process's control group and of all above it, in either version of those."""
    files = []
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            if controllers in ("", "memory"):
                own = Path(group.lstrip("/"))
                files += [CONTROL_GROUPS / controllers / up / name for up in (own, *own.parents)]
    return files
