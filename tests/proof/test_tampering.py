"""Start from a sound proof and break one thing: it is rejected, with the reason."""

import gzip
import struct
from dataclasses import replace

import numpy as np
import pytest

from bnb.errors import InputError, ProofError
from bnb.proof import records
from bnb.proof.checker import verify
from bnb.proof.checker.bisection.packing import FlowCheck
from bnb.proof.writer import encode
from bounds.evidence import EnumeratedLeaf, UnbalancedLeaf
from tests.proof.building import (
    RING,
    Proof,
    decomposed,
    decomposition,
    every_kind,
    graph_of,
    packing,
    path,
    scaled,
    spectral,
)

NO_PARITY = graph_of(RING.ends, [1, 1, 1, 1, 1, 2], [1] * 6)
"""On the plain ring, any bound above 0 proves 2."""
SOUND, SPLIT = every_kind(), replace(decomposed(), graph=NO_PARITY)
FIRST_HALF = [(0, 1), (1, 2), (2, 3)]


def plus(leaf):
    return replace(SOUND, leaves=[*SOUND.leaves, leaf])


def plus_record(*record):
    return replace(SOUND, chunks=[records.compress(records.pack(*record))])


def regrouped(*groups, value=1):
    return replace(SPLIT, decomposition=decomposition(*groups, value=value))


BROKEN = [
    ("do not cover", replace(SOUND, leaves=SOUND.leaves[:-1])),
    ("do not cover", replace(SOUND, mirrored=False)),
    ("do not cover", Proof([EnumeratedLeaf(path(1)), EnumeratedLeaf(path(-2))])),
    ("own partition refutes", replace(SOUND, bound=3)),
    ("own partition refutes", replace(SOUND, bound=None)),
    ("leaf 1: its bound does not reach", replace(SOUND, bound=3, sides=None)),
    ("does not reach", replace(SOUND, bound=None, sides=None)),
    ("does not reach", replace(SOUND, bound=2**63 - 1, sides=None)),
    ("breaks its balance rule", replace(SOUND, sides=(1, 1, 1, 1, -1, -1))),
    ("has a block that", replace(SOUND, sides=(1, 1, 1, 0, 0, 0))),
    ("moves a fixed vertex", replace(SOUND, fixed=(-1, 0, 0, 0, 0, 0))),
    ("wrong length", replace(SOUND, sides=(1, -1))),
    ("fixed vertices do not fit", replace(SOUND, fixed=(-128, 0, 0, 0, 0, 0))),
    ("fixed vertices break it", replace(SOUND, fixed=(0, 0, 0, 0, 0, -1))),
    ("repeats a vertex", plus(EnumeratedLeaf(path(1, -1)))),
    ("moves a fixed one", Proof([EnumeratedLeaf(path(1))], fixed=(1, 0, 0, 0, 0, 0))),
    *[("does not have", plus(EnumeratedLeaf(path(v)))) for v in (0, 7, -(2**31))],
    ("a completion meets", plus(UnbalancedLeaf(path(1, 2, 3)))),
    ("neither is", plus(packing(((1, 2, 3), np.nan)))),
    ("price is not a finite", plus(packing(((1,), np.inf)))),
    *[
        ("does not reach", Proof([packing(((1,), price))], NO_PARITY, mirrored=True))
        for price in (0.5, -1e308, 1e308, -5e-324)
    ],
    ("at least 0", replace(SOUND, graph=graph_of(RING.ends, [-1, 1, 1, 1, 1, 1], [1] * 6))),
    ("negative multiplier", plus(spectral((1,), [0] * 6, gamma=[-1e-30]))),
    ("negative multiplier", plus(spectral((1,), [0] * 6, rho=-1))),
    ("not a finite", plus(spectral((1,), [np.nan] * 6))),
    ("not a finite", plus(spectral((1,), [0] * 6, gamma=[np.inf]))),
    ("not a finite", plus(spectral((1,), [0] * 6, rho=np.nan))),
    ("even number", plus(spectral((1,), [0] * 6, cliques=[(1, 2, 0)]))),
    ("even number", plus(spectral((1,), [0] * 6, cliques=[(0, 0, 0)], gamma=[9]))),
    ("does not have", plus(spectral((1,), [0] * 6, cliques=[(1, 2, -(2**15))]))),
    ("too large", plus(spectral((1,), [0] * 6, cliques=[[1] * 255]))),
    ("where 6 are needed", plus(spectral((1,), [0] * 5))),
    ("does not reach", plus(spectral((1,), [1e308, 1e308, 0, 5e-324, 0, 0], gamma=[3e38]))),
    ("is negative", plus(spectral((1,), [0] * 6, cap=-(2**62)))),
    ("differ in number", plus(spectral((1,), [0] * 6, gamma=[0, 0]))),
    ("differ in number", plus_record(records.PACKING, [0], ([1], [1], []))),
    ("do not add up", plus_record(records.PACKING, [0], ([2, -1], [1], [0, 0]))),
    ("do not add up", plus_record(records.PACKING, [0], ([2**31 - 1] * 2 + [2], [], [0] * 3))),
    ("group 1, which", replace(SOUND, chunks=[encode(SOUND.leaves, 1)])),
    ("of group 1 do not cover", replace(SPLIT, chunks=SPLIT.chunks[:1])),
    ("out of place", replace(SPLIT, leaves=[EnumeratedLeaf(path())])),
    ("repeats a vertex", replace(SPLIT, leaves=[packing(((1, -2), 0))])),
    ("share an edge", regrouped(FIRST_HALF, FIRST_HALF)),
    ("share an edge", regrouped(FIRST_HALF, value=2)),
    ("share an edge", regrouped(*[FIRST_HALF] * 4, value=2**62)),
    ("do not reach", regrouped(FIRST_HALF)),
    *[("does not have", regrouped(FIRST_HALF, e)) for e in [(0, 3), (5, 5), (0, 8), (-1, 7)]],
    ("at least 0", replace(SPLIT, graph=graph_of(RING.ends, [-1, 1, 1, 1, 1, 1], [1] * 6))),
]


@pytest.mark.parametrize(("reason", "proof"), BROKEN, ids=[reason for reason, _ in BROKEN])
def test_a_broken_proof_is_rejected_with_its_reason(reason, proof, tmp_path):
    with pytest.raises(ProofError, match=reason):
        proof.verify(tmp_path)


def test_symmetry_is_not_assumed_of_an_uneven_rule(tmp_path):
    """With one vertex in V1, the end of the light edge cuts 1, but vertex 1 cuts 5."""
    graph = graph_of([(0, 1), (1, 2)], [5, 1], [1, 1, 1])
    proof = Proof([EnumeratedLeaf(path(1))], graph, 1, 1, sides=None, bound=1, mirrored=True)
    assert proof.verify(tmp_path).lower_bound == 1
    with pytest.raises(ProofError, match="does not reach"):
        replace(proof, bound=5).verify(tmp_path)


@pytest.mark.parametrize("factor", [2, -2])
def test_flow_paths_may_not_share_an_edge_beyond_its_weight(factor, tmp_path, monkeypatch):
    honest = FlowCheck._suggest
    monkeypatch.setattr(FlowCheck, "_suggest", lambda *arguments: factor * honest(*arguments))
    with pytest.raises(ProofError, match="overloads an edge"):
        replace(SOUND, bound=3, sides=None).verify(tmp_path)


@pytest.mark.parametrize(
    "other",
    [
        graph_of([(0, 1), (0, 5), (1, 2), (2, 3), (3, 4), (3, 5)], [1] * 6, [1] * 6),
        graph_of(RING.ends, [1, 1, 1, 1, 1, 2], [1] * 6),
        graph_of(RING.ends, [1] * 6, [1, 1, 1, 1, 1, 2]),
        graph_of(RING.ends, [1] * 6, [1] * 7),
        scaled(RING, 2, 1),
        scaled(RING, 1, 2),
    ],
)
def test_a_proof_is_for_one_graph(other, tmp_path):
    with pytest.raises(ProofError, match="another graph"):
        verify(other, SOUND.write(tmp_path / "proof"))


def test_weights_that_would_overflow_are_refused(tmp_path):
    with pytest.raises(InputError, match="total too much"):
        replace(SOUND, graph=graph_of(RING.ends, [2**62] * 6, [1] * 6)).verify(tmp_path)


def test_an_unreadable_path_is_bad_input(tmp_path):
    for place in (tmp_path, tmp_path / "missing"):
        with pytest.raises(InputError, match="cannot read the proof"):
            verify(RING, place)


def parts(proof, folder):
    """The file's bytes, and its records uncompressed."""
    whole = proof.write(folder / "proof").read_bytes()
    return whole, gzip.decompress(whole.removeprefix(records.FIRST_LINE))


def verify_bytes(data, folder):
    (folder / "proof").write_bytes(data)
    return verify(RING, folder / "proof")


def test_a_file_cut_off_anywhere_is_rejected(tmp_path):
    whole, _ = parts(SOUND, tmp_path)
    for length in range(len(whole)):
        with pytest.raises(ProofError, match=r"cut off|not a proof|damaged"):
            verify_bytes(whole[:length], tmp_path)


def test_damaged_framing_is_named(tmp_path):
    whole, body = parts(SOUND, tmp_path)
    endless = records.UNBALANCED + struct.pack("<II", 0, 2**32 - 1)
    files = {
        "format version 4": whole.replace(b"proof 3", b"proof 4"),
        "not a proof file": b"6 6\n1 2\n",
        "follows its end mark": whole + records.compress(body),
        "begin with a header": records.FIRST_LINE + records.compress(records.END),
        "out of place": records.FIRST_LINE + records.compress(body[:-1] + body),
        "no record has the tag": records.FIRST_LINE + records.compress(body[:-1] + b"?"),
        "too long": records.FIRST_LINE + records.compress(body[:-1] + endless),
    }
    for reason, data in files.items():
        with pytest.raises(ProofError, match=reason):
            verify_bytes(data, tmp_path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("compressed", [True, False])
@pytest.mark.parametrize("proof", [SOUND, SPLIT])
def test_mutated_bytes_end_in_a_true_claim_or_a_proof_error(proof, compressed, tmp_path):
    whole, body = parts(replace(proof, sides=None), tmp_path)
    rng, rejected = np.random.default_rng(0), 0
    for _ in range(600):
        data = bytearray(whole if compressed else body)
        for place in rng.integers(len(data), size=rng.integers(1, 3)):
            data[place] = rng.choice([0, 1, 3, 127, 128, 255, rng.integers(256)])
        try:
            claim = verify_bytes(
                data if compressed else records.FIRST_LINE + records.compress(data), tmp_path
            )
        except ProofError:
            rejected += 1
        else:
            if not claim.fixed and claim.k_min <= 0 <= claim.k_max:
                assert claim.lower_bound <= 2
    assert rejected > 300
