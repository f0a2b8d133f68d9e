"""The `solve-exact` command. docs/command-line.md is its manual."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from bnb.cli.output import Exit, complain
from bnb.cli.parser import parse
from bnb.errors import InputError, OrderWarning, SoundnessError
from bnb.system.interrupts import holding_ctrl_c
from bnb.system.packages import require_unhidden


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        if arguments.module != "bnb.cli.verify":
            require_unhidden("bounds", "heuristics")
        with holding_ctrl_c():
            command = import_module(arguments.module)  # so each loads only what it needs
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OrderWarning)  # the result's note says the same
            return command.run(arguments)
    except (InputError, OSError, ImportError) as error:
        complain(f"error: {error}")
        return Exit.BAD_INPUT
    except MemoryError:
        complain("error: out of memory; try a smaller --memory, fewer --threads or a smaller graph")
        return Exit.BAD_INPUT
    except SoundnessError as error:
        complain(f"INTERNAL ERROR: {error}. Trust no result of this run, and please report it.")
        return Exit.UNSOUND
    except KeyboardInterrupt:
        complain("interrupted")
        return Exit.INTERRUPTED
