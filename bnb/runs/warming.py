"""Loading the kernels, with a word to the user if they must be compiled."""

from functools import partial

from bnb.results.timeline import Listener
from bnb.search.warm_up import load_kernels
from bounds.problem import Problem


def warm_up(listener: Listener, problem: Problem, large: bool = False) -> None:
    note = "Compiling the solver for this machine. Later runs use the cache, if it can be written."
    load_kernels(problem, large, partial(listener.on_note, note))
