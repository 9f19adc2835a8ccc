import numpy as np
import pytest

from byway.reports.studies.fmea import prism, risk_table
from byway.reports.studies.statistics import crossing, describe, holm, paired


def test_the_mean_and_the_bad_tail():
    values = np.arange(1.0, 41)
    described = describe(values)
    # The standard deviation is 11.690, and Student's t for 39 degrees is 2.0227.
    assert described["interval"] == pytest.approx([20.5 - 3.7388, 20.5 + 3.7388], abs=1e-3)
    assert (described["mean"], described["p95"], described["worst_5"]) == (20.5, 38.05, 39.5)
    assert describe(values, high_is_bad=False)["worst_5"] == 1.5


def test_both_intervals_cover_a_known_mean_at_about_their_rate():
    rng = np.random.default_rng(1)
    own = differences = 0
    for _ in range(400):
        baseline = rng.gamma(9, 10, 60)
        low, high = describe(baseline)["interval"]
        own += low <= 90 <= high
        low, high = paired(baseline + rng.normal(3, 5, 60), baseline)["interval"]
        differences += low <= 3 <= high
    assert 0.92 <= own / 400 <= 0.975
    assert 0.915 <= differences / 400 <= 0.975


def test_wilcoxon_and_the_tally():
    result = paired(np.array([9.0, 8, 7, 6, 5, 10]), np.full(6, 10.0))
    # All five unequal days lean one way: 2 of the 32 patterns of signs are as lopsided.
    assert (result["p"], result["wins"], result["losses"], result["ties"]) == (1 / 16, 5, 0, 1)


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_the_breaking_point_lies_between_two_levels():
    service = np.array([[1.0, 1.0], [0.9, 1.0], [0.6, 0.9]])
    point, low, high = crossing(np.array([0.0, 1, 3]), service, 0.85)
    assert (point, low, high) == (pytest.approx(2), pytest.approx(4 / 3), np.inf)


def test_prism_numbers_rank_a_hidden_risk_above_what_the_rpn_does():
    assert prism(2, 9, 10) == {
        "prism_sum": 19,
        "prism_product": 90,
        "prism_squares": 181,
        "rpn": 180,
    }
    rare = {
        "hazard": "rare",
        "per_day": 0.01,
        "extra_cost": 0,
        "cost_share": 0,
        "service_lost": 0.2,
        "learned": "door",
    }
    usual = {
        **rare,
        "hazard": "usual",
        "per_day": 1,
        "service_lost": 0.008,
        "learned": "as_it_happens",
    }
    frequent, hidden = risk_table([usual, rare])
    assert (frequent["harm"], hidden["harm"], hidden["prism_product_rank"]) == (0.04, 0.01, 1)
    assert [hidden[key] for key in ("hazard", "occurrence", "severity", "detection")] == [
        "rare",
        1,
        10,
        9,
    ]
    assert (frequent["occurrence"], frequent["severity"], frequent["rpn_rank"]) == (7, 6, 1)


def test_the_interval_of_a_share_ends_at_the_whole():
    # The mean is 0.9, and Student's interval for two days reaches 1.27 either side.
    assert describe(np.array([0.8, 1.0]), high_is_bad=False)["interval"] == [0, 1]
