import time

import numba

from bnb.search import warm_up
from bnb.system import assistants

BUSY = """
import time
from bnb.system.assistants import report_progress
for _ in range(30):
    report_progress()
    time.sleep(0.05)
"""


def test_an_assistant_that_makes_progress_is_waited_for(monkeypatch, tmp_path):
    done = tmp_path / "done"
    assistant = assistants.Assistant(BUSY + f"open({str(done)!r}, 'w')")
    started = assistant._last_heard
    while assistant.is_working:
        if assistant._last_heard > started:
            monkeypatch.setattr(assistants, "SILENCE_SECONDS", 1.0)
        time.sleep(0.01)
    assistant.dismiss()
    assert done.exists()


def test_the_work_of_a_stuck_assistant_is_done_without_it(monkeypatch):
    def stuck(_):
        started.append(assistants.Assistant("import time; time.sleep(1000)"))
        return started[-1]

    started, done = [], []
    monkeypatch.setattr(assistants, "SILENCE_SECONDS", 0.2)
    monkeypatch.setattr(warm_up, "Assistant", stuck)
    monkeypatch.setattr(warm_up, "usable_cores", lambda: 2)
    warm_up._exercise_all([numba.njit(lambda: 1), lambda: done.append(True)], None, lambda: None)
    assert done and [assistant._process.poll() is not None for assistant in started] == [True]
