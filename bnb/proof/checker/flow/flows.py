"""Checking the records of a many-source flow: each thread replays some into a ledger of its own."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from fractions import Fraction
from threading import Event

from bnb.proof import records
from bnb.proof.checker.flow.many_source import Ledger
from bnb.proof.checker.statement import Statement
from bnb.proof.replay import Ball, Overlaid, Replay
from bnb.system.cores import usable_cores

TICK_SECONDS = 0.1
MOST_THREADS = 16
"""Each has arrays the size of the graph."""


def bound(
    problem: Statement, recipes: Sequence[records.Record], tick: Callable[[float], None]
) -> Fraction:
    """It holds for any number of parts, if none weighs more than a side may."""
    replay = Replay(problem, recipes)
    whole = Ledger(problem, replay.subgraph.vertex, replay.subgraph.start, replay.subgraph.head)
    ledgers, ended = [whole.blank() for _ in range(min(usable_cores(), MOST_THREADS))], Event()
    with ThreadPoolExecutor(len(ledgers), "solve-exact") as pool:
        try:
            waiting = {pool.submit(_enter, replay, ledger, ended) for ledger in ledgers}
            while waiting:
                done, waiting = wait(waiting, TICK_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                tick(sum(each.sources for each in ledgers) / max(replay.sources, 1))
        finally:
            ended.set()
    for ledger in ledgers:
        whole.include(ledger)
    if whole.even.any():
        whole.spread(*replay.shift(whole.even.copy()))
    return whole.bound()


def _enter(replay: Replay, ledger: Ledger, ended: Event) -> None:
    for flow in replay.flows(ended.is_set):
        if ended.is_set():
            return
        if isinstance(flow, Overlaid):
            ledger.add_overlay(*flow)
        elif isinstance(flow, Ball):
            ledger.add_ball(*flow)
        else:
            ledger.add(*flow)
