import numpy as np
import pytest

from bounds.counting import sparse_sums, subset_sum
from bounds.counting.subset_sum import Undecided, all_sums, can_balance, find_subset, least_sum


def problem(seed):
    """Masses, a range, and every subset sum."""
    rng = np.random.default_rng(seed)
    top = [2, 4, 30, 1000, 10**6, 2**52][seed % 6]
    mass = rng.integers(0, top, rng.integers(0, 13)) * rng.choice([1, 1, 6])
    sums = {0}
    for item in mass.tolist():
        sums |= {total + item for total in sums}
    low = int(rng.choice(sorted(sums))) + int(rng.choice([0, 0, 1, -1, top // 7]))
    return mass, low, low + int(rng.choice([0, 0, 1, top // 20])), sums


def check(seed):
    mass, low, high, sums = problem(seed)
    chosen = find_subset(mass, low, high)
    assert (chosen is not None) == any(low <= total <= high for total in sums)
    assert chosen is None or low <= mass[chosen].sum() <= high
    assert least_sum(mass, low) == min((total for total in sums if total >= low), default=None)


def test_the_quick_test_never_denies_a_sum_and_is_exact_on_small_totals():
    for seed in range(1500):
        mass, low, high, sums = problem(seed)
        exists = any(low <= total <= high for total in sums)
        assert can_balance(mass, low, high) >= exists
        if mass.sum() < 10**5:
            assert can_balance(mass, low, high) == exists


def test_subsets_and_least_sums_agree_with_enumeration():
    for seed in range(1000):
        check(seed)


def test_cp_sat_agrees_with_enumeration(monkeypatch):
    for limit in ("TABLE_BITS", "MIDDLE_ITEMS", "MIDDLE_TRIES"):
        monkeypatch.setattr(subset_sum, limit, 0)
    monkeypatch.setattr(sparse_sums, "MOST_SUMS", 0)
    for seed in range(90):
        check(seed)


@pytest.mark.parametrize("round_tries", [0, 8])
def test_the_methods_for_round_masses_agree_with_enumeration(monkeypatch, round_tries):
    monkeypatch.setattr(subset_sum, "TABLE_BITS", 0)
    monkeypatch.setattr(subset_sum, "MIDDLE_ITEMS", 0)
    monkeypatch.setattr(subset_sum, "ROUND_TRIES", round_tries)
    monkeypatch.setattr(sparse_sums, "MOST_SUMS", 200)
    for seed in range(300):
        rng = np.random.default_rng(seed)
        mass = 100 * rng.integers(1, 12, 12) + rng.integers(0, 100, 12) * (rng.random(12) < 0.3)
        sums, low = all_sums(mass), int(rng.integers(mass.sum()))
        assert least_sum(mass, low) == sums[sums >= low].min()


@pytest.mark.parametrize(
    ("count", "with_cents", "cents"), [(50, 1, 56), (60, 14, None), (51, 51, 99), (20_000, 9, None)]
)
def test_money_needs_no_general_solver(monkeypatch, count, with_cents, cents):
    monkeypatch.delattr(subset_sum, "_by_cp_sat")
    rng = np.random.default_rng(0)
    mass = 100_000 * rng.integers(1, 501, count)
    mass[:with_cents] -= 100_000 - cents if cents else rng.integers(1, 100_000, with_cents)
    half = (int(mass.sum()) + 1) // 2
    least = least_sum(mass, half)
    assert half < least < half + 100_000
    assert mass[find_subset(mass, least, least)].sum() == least
    assert find_subset(mass, half, least - 1) is None


@pytest.mark.parametrize(
    ("count", "least", "most"),
    [(10**6, 1, 1), (10**6, 2, 9), (10**5, 10**8, 10**9), (300, 1, 10**12), (60, 1, 10**9)],
)
@pytest.mark.parametrize("share", [2, 5])
def test_many_items_meet_an_exact_sum(count, least, most, share):
    mass = np.random.default_rng(0).integers(least, most + 1, count)
    target = int(mass.sum()) // share
    assert mass[find_subset(mass, target, target)].sum() == target
    assert least_sum(mass, target) == target


def test_a_gap_among_many_items_is_found():
    mass = np.array([1] + [4] * 10**5)
    assert find_subset(mass, 200_002, 200_003) is None
    assert least_sum(mass, 200_002) == 200_004


def test_an_odd_number_of_nearly_equal_items_needs_no_search():
    mass = 10**9 + np.random.default_rng(0).integers(0, 100, 51)
    assert least_sum(mass, int(mass.sum()) // 2, lambda: True) == np.sort(mass)[:26].sum()


@pytest.mark.parametrize("tries", [0, 5])
def test_a_stopped_search_is_undecided(monkeypatch, tries):
    monkeypatch.setattr(subset_sum, "MIDDLE_TRIES", tries)
    mass = np.random.default_rng(0).integers(2**53, 2**54, 50)
    with pytest.raises(Undecided):
        least_sum(mass, int(mass.sum()) // 2, lambda: True)
