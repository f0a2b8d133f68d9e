import pytest

import bnb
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
