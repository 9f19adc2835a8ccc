"""The formulas of Maji et al., against values worked out by hand."""

from itertools import islice, product
from math import exp, sqrt

import numpy as np
import pytest

import byway
from byway.solvers.published.fireworks.mamdani import coefficient, karnik_mendel, membership
from byway.solvers.published.fireworks.solver import (
    amplitude_shares,
    boltzmann,
    mutation_chances,
    spark_counts,
)


def test_better_fireworks_have_more_sparks_within_bounds():
    # Leads of 30, 20, 10 and 0 share 48 sparks; the least is 4% of them, the most 80%.
    assert spark_counts(np.array([10.0, 20, 30, 40]), 48).tolist() == [24, 16, 8, 2]
    assert spark_counts(np.array([10.0, 40]), 50).tolist() == [40, 2]


def test_worse_fireworks_have_more_amplitude():
    assert amplitude_shares(np.array([10.0, 20, 40])) == pytest.approx([0, 0.25, 0.75], abs=1e-9)


def test_mutation_falls_with_the_root_of_each_prime():
    assert list(islice(mutation_chances(0.5), 6)) == [0.5 / sqrt(p) for p in (2, 3, 5, 7, 11, 13)]


def test_boltzmann_probability():
    # After 1% of the generations k is 2, so T = 80 x 0.5^2 = 20.
    assert boltzmann(np.array([0.0, 10]), 80, 0.5, 0.01) == pytest.approx([1, exp(-0.5)])


def test_membership_of_triangles_and_shoulders():
    assert membership((1, 2, 4), np.array([0, 1.5, 2, 3.5])).tolist() == [0, 0.5, 1, 0.25]
    assert membership((0, 0, 2, 4), np.array([0, 2, 3, 5])).tolist() == [1, 1, 0.5, 0]


def test_karnik_mendel_by_hand_and_by_brute_force():
    # Least: weights 1, 0.5, 0.5 give 3.5 / 2. Greatest: 0.5, 0.5, 1 give 4.5 / 2.
    assert karnik_mendel(np.array([1.0, 2, 3]), np.full(3, 0.5), np.ones(3)) == (1.75, 2.25)
    for seed in range(30):
        points, lower, upper = np.random.default_rng(seed).random((3, 7))
        points, lower = np.sort(points), lower * upper
        centroids = [
            np.average(points, weights=w) for w in product(*zip(lower, upper, strict=True))
        ]
        assert karnik_mendel(points, lower, upper) == pytest.approx(
            (min(centroids), max(centroids))
        )


@pytest.mark.parametrize("type_2", [True, False])
def test_where_one_rule_fires_the_coefficient_is_the_middle_of_its_set(type_2):
    # The rules C1, C5, C21 and C25.
    corners = {(0, 1): 8.27315, (0, 48): 26.1316, (1, 1): 22.131, (1, 48): 38.23465}
    for (ratio, sparks), middle in corners.items():
        assert coefficient(ratio, sparks, type_2=type_2) == pytest.approx(middle, abs=0.01)


def test_between_rules_the_two_inferences_differ():
    one, two = (coefficient(0.2, 6, type_2=type_2) for type_2 in (False, True))
    assert 8.27 < min(one, two) < max(one, two) - 0.001 < 13.2


@pytest.mark.parametrize("amplitude", ["type2", "type1", "constant"])
def test_it_finds_a_published_optimum(data, amplitude):
    found = byway.solve(
        data / "tsp/bays29.tsp", solver=f"fireworks:amplitude={amplitude}", iterations=5
    )
    assert found.summary["cost"] == 2020


def test_without_local_search_it_still_improves(data):
    solver, path = "fireworks:local_search=false", data / "tsp/gr17.tsp"
    first, last = (byway.solve(path, solver=solver, iterations=n).summary["cost"] for n in (0, 100))
    assert 2085 <= last < 0.75 * first


def test_an_unknown_inference_is_refused():
    with pytest.raises(byway.InputError, match="amplitude: must be type2 or type1 or constant"):
        byway.solve("refusals", solver="fireworks:amplitude=type3")
