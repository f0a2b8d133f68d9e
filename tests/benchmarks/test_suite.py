import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import bnb
from benchmarks import certificates, reach, suite
from benchmarks.checking import WrongAnswer, check_partition, check_range
from benchmarks.tables import read_table

WEIGHTED = Path(__file__).parents[2] / "instances" / "weighted_16.txt"


def test_the_runner_measures_the_chosen_tier(tmp_path, capsys):
    shutil.copy(WEIGHTED, tmp_path)
    table, out = tmp_path / "suite.tsv", tmp_path / "out.tsv"
    table.write_text(
        "file\ttier\tcut\tknown_by\tpeer_seconds\n"
        "weighted_16.txt\tcore\t41\tenumeration\t1.5\n"
        "absent.txt\thard\t1\tupper\n"
    )
    suite.main([str(table), "--tier", "core", "--cp-sat", "--proof", "--out", str(out)])
    (row,) = read_table(out)
    assert row["status"] == row["cp_sat_status"] == row["proof_status"] == "optimal"
    assert row["cut"] == "41"
    assert "speed-up over the best peer on 1 graphs" in capsys.readouterr().out


def test_the_speed_up_is_a_ratio_of_shifted_geometric_means():
    shared = {"file": "graph", "status": "optimal", "peak_mb": 1, "eigh_ms": 1.42}
    rows = [
        shared | {"seconds": 0.05, "peer_seconds": "0.35"},
        shared | {"seconds": 0.35, "peer_seconds": "1.55"},
    ]
    assert "5.00 (0.7500 s / 0.1500 s); 10.00 once scaled" in "\n".join(suite.summary(rows))


def test_a_wrong_partition_is_caught():
    result = bnb.solve(WEIGHTED)
    check_partition(WEIGHTED, result)
    for wrong in {"cut": 42}, {"v1": result.v2, "v2": result.v1}, {"v1": [1] * len(result.v1)}:
        with pytest.raises(WrongAnswer):
            check_partition(WEIGHTED, replace(result, **wrong))


def test_only_an_upper_bound_may_be_beaten():
    check_range({"file": "graph", "cut": "10", "known_by": "upper"}, 9, 9)
    for known_by, bound in ("peer", 9), ("upper", 11):
        with pytest.raises(WrongAnswer):
            check_range({"file": "graph", "cut": "10", "known_by": known_by}, bound, bound)


def test_the_runners_for_large_graphs_take_metis_files(tmp_path, capsys):
    (tmp_path / "ring.graph").write_text("6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n5 1\n")
    table, out = tmp_path / "suite.tsv", tmp_path / "out.tsv"
    table.write_text("file\ttier\tcut\tknown_by\nring.graph\tscale\t2\tproved\n")
    certificates.main([str(table)])
    assert "mean ratio 1.000" in capsys.readouterr().out
    reach.main([str(table), "--tier", "scale", "--seeds", "1", "--out", str(out)])
    assert [(row["proved"], row["cut"]) for row in read_table(out)] == [("1/1", "2")]
