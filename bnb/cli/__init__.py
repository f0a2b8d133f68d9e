"""The `solve-exact` command. docs/command-line.md is its manual."""

import sys
from collections.abc import Sequence
from importlib import import_module

from bnb.cli.output import Exit, complain
from bnb.cli.parser import parse
from bnb.errors import InputError, SoundnessError


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        return import_module(arguments.module).run(arguments)  # so each loads only what it needs
    except (InputError, OSError) as error:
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
