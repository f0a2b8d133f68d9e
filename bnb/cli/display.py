"""What the command line shows while a run goes on."""

from __future__ import annotations

import json
import sys
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from bnb.cli.output import Exit, mention, say
from bnb.model.numbers import relative_gap
from bnb.model.words import percent
from bnb.results.timeline import TICK, Listener, Moment
from bnb.results.wording import Row, aligned, name_of_rules, problem_rows

if TYPE_CHECKING:
    from rich.status import Status

    from bnb.model.posed import Posed

LIVE_AFTER = 0.5  # seconds; a quicker run would only flicker, and wait for rich to load
FIRST_LINE_AFTER = 1.0  # seconds; the pause between two lines in a log then doubles
LONGEST_PAUSE = 30.0
ADVICE_AFTER = 10.0  # seconds; before that, forecasts are too rough
ADVICE = "No proof is in sight. Ctrl-C, --time-limit or --gap gives the range proved so far."
HEADING_KEYS = "read", "balance", "rules"  # the opening rows that the JSON repeats


class Display(Listener, AbstractContextManager["Display"]):
    """One live line on a terminal; otherwise a plain line now and then."""

    def __init__(self, as_json: bool, quiet: bool, unlimited: bool = False) -> None:
        self._owes_advice = unlimited
        self._heading: dict[str, str] = {}
        self._as_json, self._quiet = as_json, quiet
        self._on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._due = LIVE_AFTER if self._on_terminal else FIRST_LINE_AFTER
        self._status: Status | None = None

    def __exit__(self, *exception: object) -> None:
        self._end_live_line()

    def introduce(self, rows: list[Row]) -> None:
        """Say what was read before the wait begins, so that a misreading can be cut short."""
        self._end_live_line()  # it would draw standard output onto the terminal
        self._heading = {name: text for name, text in rows if name in HEADING_KEYS}
        if self._as_json:
            self.on_note(aligned(rows))
        else:
            say(aligned(rows))

    def conclude(self, text: str, document: dict[str, Any]) -> None:
        if self._as_json:
            say(json.dumps(self._heading | document, allow_nan=False, default=str))
        else:
            say(f"\n{text}")

    def refute(self, reason: str) -> Exit:
        text = f"No partition meets {name_of_rules(self._heading.get('rules', ''))}: {reason}."
        self.conclude(text, {"status": "infeasible", "reason": reason})
        return Exit.REFUTED

    def on_problem(self, posed: Posed) -> None:
        self.introduce(problem_rows(posed))

    def on_note(self, note: str) -> None:
        if not self._quiet:
            mention(note)

    def on_preparing(self, seconds: float, step: str) -> None:
        self._show(seconds, f"{seconds:6.1f} s  {step}")

    def on_progress(self, moment: Moment) -> None:
        if self._owes_advice and moment.seconds >= ADVICE_AFTER and not moment.proof_in_sight:
            self._owes_advice = False
            self.on_note(ADVICE)
        self._show(moment.seconds, progress_line(moment))

    def on_checked(self, seconds: float, share: float) -> None:
        self._show(seconds, f"{seconds:6.1f} s  checked {share:.0%} of the proof")

    def _show(self, seconds: float, line: str) -> None:
        if self._quiet or seconds < self._due:
            return
        if self._on_terminal:
            self._due = seconds + TICK / 2
            self._show_live(line)
        else:
            self._due = seconds + min(seconds, LONGEST_PAUSE)
            mention(line)

    def _show_live(self, line: str) -> None:
        if self._status is None:
            from rich.console import Console

            self._status = Console(stderr=True).status(line, refresh_per_second=5)
            self._status.start()
        self._status.update(line)

    def _end_live_line(self) -> None:
        if self._status is not None:
            self._status.stop()
            self._status = None


def progress_line(moment: Moment) -> str:
    gap = None if moment.cut is None else relative_gap(moment.cut, moment.bound)
    return (
        f"{moment.seconds:6.1f} s  cut {'none yet' if moment.cut is None else moment.cut}  "
        f"bound {moment.bound}  gap {'-' if gap is None else percent(gap)}  "
        f"nodes {moment.nodes:,}  {moment.method}"
    )
