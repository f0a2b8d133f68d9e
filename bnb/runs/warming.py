"""Loading the kernels, with a word to the user if they must be compiled."""

from functools import partial

from bnb.results.timeline import Listener
from bnb.search.warm_up import Exercise, load_kernels


def warm_up(listener: Listener, large: bool = False, *more: Exercise) -> None:
    note = "Compiling the solver for this machine. Later runs use the cache, if it can be written."
    load_kernels(partial(listener.on_note, note), large, *more)
