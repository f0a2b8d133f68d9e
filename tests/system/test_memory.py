import itertools

import pytest

import bnb
from bnb.runs import room
from bnb.system import memory


@pytest.mark.parametrize(
    ("membership", "cap_file"),
    [("0::/jobs/mine", "jobs/memory.max"), ("4:memory:/mine", "memory/mine/memory.limit_in_bytes")],
)
def test_a_graph_that_cannot_fit_a_control_group_is_refused(
    membership, cap_file, monkeypatch, tmp_path
):
    (tmp_path / cap_file).parent.mkdir(parents=True)
    (tmp_path / cap_file).write_text("100000000\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / "own").write_text(f"{membership}\n")
    monkeypatch.setattr(memory, "CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "MEMBERSHIP", tmp_path / "own")
    assert memory.usable_memory() == 10**8
    with pytest.raises(bnb.InputError, match=r"needs about 0\.2 GB .* may use 0\.1 GB"):
        bnb.solve([(0, 1)])


def test_reading_is_given_up_before_it_fills_the_memory(monkeypatch):
    peaks = itertools.count(0, 2**29)
    monkeypatch.setattr(room, "peak_memory", lambda: next(peaks))
    monkeypatch.setattr(room, "usable_memory", lambda: 2**30)
    with pytest.raises(bnb.InputError, match=r"needs more than the 1\.0 GB"):
        bnb.solve([(v, v + 1) for v in range(50_000)])
